# The kinds of crt_jobs.h.
column_kinds <- c(doubles = 0L, integers = 1L, text = 2L, categories = 3L, days = 4L, minutes = 5L, unreadable = 7L)

readable_types <- c("logical", "integer", "double", "character")

cells <- function(kind, values = NULL, words = character(), first_code = 1L, labelled = NULL) {
  list(column_kinds[[kind]], values, words, first_code, labelled)
}

# A column in the library's terms. Bare numbers and factors need no conversion, and do not come here.
cells_of <- function(column) {
  if (is.null(column)) {
    cells("unreadable", words = "is absent. Give every table the same columns.")
  } else if (inherits(column, c("Date", "POSIXt", "difftime"))) {
    time_cells(column)
  } else if (NCOL(column) != 1 || !typeof(column) %in% readable_types) {
    kind <- class(unclass(column))[1]
    cells("unreadable", words = paste0("is of type ", kind, ". Give one number, word or date for each row."))
  } else if (inherits(column, "integer64")) {
    long_integer_cells(column)
  } else {
    labelled_cells(without_declared_missing(column), attr(column, "labels", exact = TRUE))
  }
}

time_cells <- function(column) {
  if (inherits(column, "difftime")) {
    return(cells("minutes", as.double(column, units = "mins")))
  }
  if (inherits(column, "Date")) {
    return(cells("days", as.double(column)))
  }

  # As the clock showed it, which is what a file would hold.
  clock <- as.POSIXlt(column)
  cells("days", as.double(as.Date(clock)) + (3600 * clock$hour + 60 * clock$min + clock$sec) / 86400)
}

# Ids past 2^53 would run together as doubles.
long_integer_cells <- function(column) {
  if (!requireNamespace("bit64", quietly = TRUE)) {
    return(cells("unreadable", words = "holds 64-bit integers, which need the package bit64."))
  }
  text <- bit64::as.character.integer64(column)
  numbers <- as.double(text)
  if (any(abs(numbers) >= 2^53, na.rm = TRUE)) text_cells(text) else cells("doubles", numbers)
}

# As bytes, since R would take "\xe9" and "<e9>" for the same.
text_cells <- function(text, kind = "text") {
  text <- .Call(c_bytes, text)
  words <- unique(text)
  words <- words[!is.na(words)]
  cells(kind, match(text, words), words)
}

# SPSS files declare their own codes for a missing value, which haven keeps as attributes.
without_declared_missing <- function(column) {
  codes <- attr(column, "na_values")
  range <- attr(column, "na_range")
  values <- as.vector(unclass(column))
  if (!is.null(codes)) values[values %in% codes] <- NA
  if (!is.null(range)) values[which(values >= range[1] & values <= range[2])] <- NA
  values
}

labelled_cells <- function(values, labels) {
  is_labelled <- !is.null(names(labels))
  if (is.logical(values)) {
    cells("categories", values, c("FALSE", "TRUE"), first_code = 0L)
  } else if (is.character(values) && is_labelled) {
    label <- names(labels)[match(values, labels)]
    text_cells(ifelse(is.na(label), values, label), "categories")
  } else if (is.character(values)) {
    text_cells(values)
  } else {
    kind <- if (is.double(values)) "doubles" else "integers"
    if (is_labelled) cells(kind, values, names(labels), labelled = as.double(labels)) else cells(kind, values)
  }
}
