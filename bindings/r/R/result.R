# The document's fields, with a data frame for each list of rows. A field that is a named list stays one.
result_of <- function(answer, class, rows = "results") {
  frames <- c(lapply(answer$frames, frame_of), list(noteDetails = answer$notes))
  result <- answer$document
  shown <- setdiff(names(frames), names(Filter(function(field) !is.null(names(field)), result)))
  result[shown] <- frames[shown]
  result$notes <- answer$notes$text
  result$document <- answer$document
  frames$notes <- notes_frame(result$notes)
  others <- frames[setdiff(names(frames), shown)]
  structure(result, text = answer$text, rows = rows, frames = others, class = c(class, "crt_result"))
}

frame_of <- function(columns) structure(columns, class = "data.frame", row.names = .set_row_names(length(columns[[1]])))

notes_frame <- function(notes) frame_of(list(note = as.character(notes)))

as.data.frame.crt_result <- function(x, ..., rows = NULL) {
  frame_named(c(Filter(is.data.frame, unclass(x)), attr(x, "frames")), c(rows, attr(x, "rows"))[1])
}

frame_named <- function(frames, name) {
  if (!name %in% names(frames)) {
    refuse("unknown-name", "This result has no rows '", name, "'. It has ", toString(names(frames)), ".")
  }
  frames[[name]]
}

print.crt_result <- function(x, ...) {
  writeLines(attr(x, "text"))
  print_notes(x$noteDetails)
  invisible(x)
}

# The notes of several answers, each once, and warnings first.
merged_notes <- function(frames) {
  frames <- Filter(NROW, frames)
  notes <- if (length(frames) > 0) unique(do.call(rbind, unname(frames)))
  if (!is.null(notes)) frame_of(as.list(notes[order(notes$severity != "warning"), ]))
}

print_notes <- function(details, most = 25) {
  notes <- paste0(ifelse(details$severity == "warning", "Warning: ", ""), details$text)
  if (length(notes) > most) {
    notes <- c(notes[seq_len(most)], paste("There are", length(notes) - most, "more in the result's notes."))
  }
  if (length(notes) > 0) {
    writeLines(c("", "Notes", strwrap(paste("-", notes), getOption("width"), exdent = 2)))
  }
}

# Lines of text, then data frames under their captions, then notes.
summary_of <- function(text, tables, details) {
  structure(list(text = text, tables = tables, notes = details$text, noteDetails = details), class = "crt_summary")
}

print.crt_summary <- function(x, digits = 4, ...) {
  writeLines(x$text)
  for (caption in names(Filter(NROW, x$tables))) {
    writeLines(c("", caption))
    print(x$tables[[caption]], digits = digits, row.names = FALSE)
  }
  print_notes(x$noteDetails)
  invisible(x)
}

# A name for each row, from those of these columns that tell rows apart.
row_labels <- function(rows, columns, fallback) {
  varying <- Filter(function(name) length(unique(rows[[name]])) > 1, intersect(columns, names(rows)))
  words <- lapply(varying, function(name) {
    if (is.numeric(rows[[name]]) && name != "group") paste(name, signif(rows[[name]], 4)) else rows[[name]]
  })
  if (length(words) == 0) rep_len(fallback, nrow(rows)) else do.call(paste, c(words, sep = ", "))
}

# What confint returns.
interval_matrix <- function(low, high, labels, level, parm) {
  ends <- paste(format(100 * c(1 - level, 1 + level) / 2, trim = TRUE), "%")
  intervals <- matrix(c(low, high), ncol = 2, dimnames = list(labels, ends))
  if (missing(parm)) {
    return(intervals)
  }
  tryCatch(intervals[parm, , drop = FALSE], error = function(failure) {
    refuse("unknown-name", "`parm` takes the rows' numbers or names: ", toString(labels, width = 80), ".")
  })
}

# A method must take `...`, but an argument that it ignored would pass for one that it had applied.
refuse_unused <- function(...) {
  if (...length() > 0) {
    given <- c(...names(), "")[1]
    taken <- setdiff(names(formals(sys.function(sys.parent())))[-1], "...")
    refuse(
      "invalid-option",
      if (nzchar(given)) paste0("This method has no argument `", given, "`. ") else "An argument is one too many. ",
      if (length(taken) > 0) paste0("It takes ", toString(paste0("`", taken, "`")), ".") else "Leave it out."
    )
  }
}

as_tidy <- function(rows) if (requireNamespace("tibble", quietly = TRUE)) tibble::as_tibble(rows) else rows
