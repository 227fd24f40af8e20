# The columns that terms are computed from. The library says which of their cells are missing.

# Gives the tables the inputs that come from elsewhere, such as d$x, and returns them with the names of all inputs.
with_inputs <- function(terms, tables, scope) {
  variables <- as.list(unique(unlist(lapply(terms, variables_of))))
  names(variables) <- vapply(variables, label_of, "")
  value_of <- function(variable, table) tryCatch(eval(variable, table, scope), error = function(failure) NULL)
  is_input <- function(variable) is_column(value_of(variable, tables[[1]]), tables[[1]])
  only_later <- setdiff(header_of(tables), names(tables[[1]]))
  inputs <- variables[vapply(variables, is_input, NA) | names(variables) %in% only_later]
  complete <- function(table) {
    lacking <- inputs[!names(inputs) %in% names(table)]
    with_columns(table, Map(evaluate, lacking, names(lacking), list(table), list(scope)))
  }
  list(tables = lapply(tables, complete), inputs = names(inputs))
}

is_column <- function(values, table) {
  typeof(values) %in% readable_types && is.null(dim(values)) && length(values) %in% lengths(table)
}

# A name, or a column that is picked from a named thing, as in d$x, d[["x"]] and d[, "x"].
is_variable <- function(term) {
  picks <- is_call_to(term, c("$", "[[")) || (is_call_to(term, "[") && length(term) == 4)
  if (picks) is_variable(term[[2]]) else is.name(term) && nzchar(as.character(term))
}

variables_of <- function(term) {
  if (is_variable(term)) list(term) else if (is.call(term)) unlist(lapply(as.list(term)[-1], variables_of))
}

# The same term, with each input as the name of its column.
with_inputs_named <- function(term, inputs) {
  if (is_variable(term) && label_of(term) %in% inputs) {
    return(as.name(label_of(term)))
  }
  for (place in if (is.call(term)) seq_along(term)[-1]) {
    if (is.call(term[[place]])) term[[place]] <- with_inputs_named(term[[place]], inputs)
  }
  term
}

# For each column, which rows of all the tables are missing.
missing_cells <- function(tables, missing, are_ids) {
  answer <- ask(if (are_ids) "spelled_ids" else "missing_cells", list(missing = missing), tables)
  list(cells = if (are_ids) lapply(answer$frames$cells, is.na) else answer$frames$cells, notes = answer$notes)
}

# The tables, with NA wherever a cell is missing.
without_missing <- function(tables, missing, are_ids) {
  if (length(tables[[1]]) == 0) {
    return(list(tables = tables))
  }
  found <- missing_cells(tables, missing, are_ids)
  for (name in names(Filter(any, found$cells))) {
    blank <- function(table, rows) with_columns(table, stats::setNames(list(with_na(table[[name]], rows)), name))
    tables <- Map(blank, tables, by_table(found$cells[[name]], tables))
  }
  list(tables = tables, notes = found$notes)
}

with_na <- function(column, rows) {
  column[rows] <- NA
  column
}

# Values for all the tables' rows, cut into each table's.
by_table <- function(values, tables) {
  rows <- vapply(tables, function(table) NROW(table[[1]]), 0)
  Map(function(before, count) values[before + seq_len(count)], cumsum(rows) - rows, rows)
}

# A labelled value may be a number, a category or a non-answer, and a computation would hide that from the library.
without_labels <- function(table, term, label, ignores_labels) {
  for (name in intersect(names(Filter(has_labels, table)), computed_from(term))) {
    values <- as.vector(unclass(table[[name]]))
    labels <- attr(table[[name]], "labels", exact = TRUE)
    held <- labels[!is.na(labels) & labels %in% values]
    if (length(held) > 0 && !ignores_labels) {
      refuse(
        "ambiguous", "The term ", label, " computes with '", name, "', whose value ", held[1], " is labelled '",
        names(held)[1], "'. Declare such a code in `missing`; or in the term write haven::as_factor(", name,
        ") for its labels, or haven::zap_labels(", name, ") for its codes."
      )
    }
    table[[name]] <- values
  }
  table
}

has_labels <- function(column) {
  inherits(column, "haven_labelled") || (!is.factor(column) && !is.null(attr(column, "labels", exact = TRUE)))
}

# The names in a term, but for those that go straight to a function which says what their labels mean.
computed_from <- function(term) {
  if (is_call_to(term, c("as_factor", "zap_labels")) && length(term) > 1 && is.name(term[[2]])) {
    return(character())
  }
  if (is.call(term)) unlist(lapply(as.list(term)[-1], computed_from)) else all.vars(term)
}
