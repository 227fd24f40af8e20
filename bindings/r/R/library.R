loaded <- new.env()

load_library <- function() {
  if (is.null(loaded$process)) {
    loaded$file <- load_widest_build()
  } else if (loaded$process != Sys.getpid()) {
    load_copy(loaded$file)
  }
  loaded$process <- Sys.getpid()
}

# The build for any CPU says which of the wider ones this CPU can run.
load_widest_build <- function() {
  main <- list.files(system.file("lib", package = "crtkernels"), "^libcrt[.]", full.names = TRUE)[1]
  suffix <- switch(as.character(load_file(main)), "8" = "-avx512", "4" = "-avx2", "")
  wide <- file.path(dirname(main), sub("libcrt", paste0("libcrt", suffix), basename(main)))
  file <- if (file.exists(wide)) wide else main
  load_file(file)
  file
}

# The library's runtime does not survive a fork, so a child of mclapply loads a copy with a runtime of its own.
load_copy <- function(file) {
  copy <- tempfile("libcrt")
  on.exit(unlink(copy))
  if (!file.copy(file, copy)) {
    refuse("library", "A forked process needs its own copy of the native library, and ", copy, " cannot be written.")
  }
  load_file(copy)
}

load_file <- function(file) {
  lanes <- if (is.na(file)) "it is not installed" else .Call(c_load, file)
  if (is.character(lanes)) {
    refuse("library", "The native library cannot be loaded: ", lanes, ".")
  }
  lanes
}

# Runs one job. `tables` is a list of data frames that stand one under another, and `groups` names them.
ask <- function(verb, arguments, tables = NULL, groups = NULL) {
  load_library()
  header <- if (!is.null(tables)) c(character(), names(tables[[1]]), if (!is.null(groups)) group_column)

  # An interrupt between starting the job and arranging its end would leave it running.
  suspendInterrupts({
    job <- .Call(c_start, c(verb, arguments), header)
    on.exit(.Call(c_end, job))
  })
  while (!is.null((answer <- .Call(c_wait, job))$wanted)) {
    .Call(c_give, job, tables, header, answer$wanted, groups, cells_of)
  }
  if (!is.null(answer$cause)) {
    refuse(answer$cause, answer$message)
  }
  answer
}

group_column <- "(table)"

refuse <- function(cause, ...) {
  class <- c(paste0("crt_", chartr("-", "_", cause)), "crt_error")
  stop(errorCondition(paste0(...), cause = cause, class = class))
}
