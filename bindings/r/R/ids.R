# The library spells each group, cluster and stratum as text. These give them back as the caller's own values.

# The frames of an answer. `columns` names the column for each of their fields that holds ids. It is in the first of
# the tables that has it.
with_own_ids <- function(frames, tables, columns) {
  for (field in names(Filter(length, columns))) {
    has_field <- vapply(frames, function(frame) field %in% names(frame), NA)
    frames[has_field] <- lapply(frames[has_field], function(frame) {
      frame[[field]] <- own_ids(frame[[field]], Filter(is.list, tables), columns[[field]])
      frame
    })
  }
  frames
}

# Those of a file stay text.
own_ids <- function(ids, tables, name) {
  for (table in tables) {
    column <- .subset2(table, name)
    if (is.numeric(column) && !is.object(column)) {
      return(as.vector(ids, typeof(column)))
    }
    found <- ask("different_ids", list(column = name), list(table))$frames$cells
    if (length(found$id) > 0) {
      return(unname(table[[found$column[1] + 1]][found$row[match(ids, found$id)] + 1]))
    }
  }
  ids
}
