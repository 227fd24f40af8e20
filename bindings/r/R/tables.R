# The data, in the forms that the functions take.

# The table to pass by pointer, or else the option that names a file.
input_of <- function(data, name = "data") {
  if (is.character(data) && length(data) == 1) {
    return(list(options = stats::setNames(list(path.expand(data)), name)))
  }
  list(tables = list(table_of(data, name)), options = if (name != "data") stats::setNames(list("data"), name))
}

table_of <- function(data, name) {
  data <- in_memory(data)
  if (!is.list(data) || is.null(names(data))) {
    refuse("invalid-data", "`", name, "` must be a data frame, a named list of columns, or a file's path.")
  }
  data
}

# A table that another library holds, as Arrow's and polars's are, becomes a data frame by its own method.
in_memory <- function(data) {
  if (!is.object(data) || !typeof(data) %in% c("environment", "externalptr")) {
    return(data)
  }

  # nanoarrow's method makes text of categories.
  fields <- if (inherits(data, "nanoarrow_array_stream")) data$get_schema()$children
  coded <- names(Filter(function(field) !is.null(field$dictionary), fields))
  table <- as.data.frame(data)
  table[coded] <- lapply(table[coded], factor)
  table
}

# The first table's names, then those that only later ones have.
header_of <- function(tables) {
  first <- as.character(names(tables[[1]]))
  c(first, setdiff(unlist(lapply(tables[-1], names), use.names = FALSE), first))
}

# The options, with `join` as a list of tables and paths.
with_join_listed <- function(options) {
  join <- options[["join"]]
  if (length(join) == 0 && !is.object(join)) {
    return(options)
  }
  is_several <- !is.object(join) && (is.null(names(join)) || !is.list(join) || any(vapply(join, is.list, NA)))
  listed <- function(own) if (is.character(own) && length(own) == 1) path.expand(own) else table_of(own, "join")
  options$join <- lapply(if (is_several) unname(join) else list(join), listed)
  options
}

# What the option `join` is to say for each of that list's entries, and its tables under those names.
joins_of <- function(join) {
  join <- as.list(join)
  is_table <- vapply(join, is.list, NA)
  names <- replace(join, is_table, paste("table", which(is_table), "of join"))
  list(names = unlist(names), tables = stats::setNames(join[is_table], as.character(names[is_table])))
}

# An entry that is no table, such as what a failed draw leaves, is a trial without rows.
listed_trials <- function(data) {
  tables <- if (is.list(data)) as.list(data)
  others <- !vapply(tables, is.list, NA)
  tables[others] <- lapply(tables[others], function(entry) if (is.list(own <- in_memory(entry))) own else list())
  if (all(lengths(tables) == 0)) {
    refuse("invalid-data", "Give a list of data frames, or one data frame and the column `by` that tells trials apart.")
  }
  groups <- if (is.null(names(data))) seq_along(data) else names(data)
  list(tables = tables, groups = groups, options = list(by = group_column))
}
