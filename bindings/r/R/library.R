loaded <- new.env()

library_file <- function() {
  if (length(loaded$file) == 0) {
    loaded$file <- list.files(system.file("lib", package = "crtkernels"), "^libcrt[.]", full.names = TRUE)
  }
  if (length(loaded$file) == 0) {
    refuse("library", "The native library is missing. Install the package again.")
  }
  loaded$file
}

# Runs one job. `tables` is a list of data frames that stand one under another, and `groups` names them.
ask <- function(verb, options = list(), tables = NULL, groups = NULL) {
  joins <- joins_of(options[["join"]])
  if (length(joins$names) > 0) options$join <- joins$names
  inputs <- c(if (!is.null(tables)) list(data = tables), lapply(joins$tables, list))
  headers <- lapply(inputs, header_of)
  if (!is.null(groups)) headers$data <- c(headers$data, group_column)
  arguments <- c(verb, arguments_of(options))

  # An interrupt between starting the job and arranging its end would leave it running.
  suspendInterrupts({
    job <- .Call(c_start, library_file(), arguments, headers)
    if (is.character(job)) refuse("library", job)
    on.exit(.Call(c_end, job))
  })
  while (!is.null((answer <- .Call(c_wait, job))$wanted)) {
    input <- answer$input + 1
    .Call(c_give, job, inputs[[input]], headers[[input]], answer$wanted, if (input == 1) groups, cells_of)
  }
  if (!is.null(answer$cause)) {
    refuse(answer$cause, answer$message)
  }
  answer$notes <- frame_of(answer$notes)
  answer
}

group_column <- "(table)"

refuse <- function(cause, ...) {
  class <- c(paste0("crt_", chartr("-", "_", cause)), "crt_error")
  stop(errorCondition(paste0(...), cause = cause, class = class))
}
