# The library spells each group, cluster and stratum as text. These give them back as the caller's own values.

# The frames of an answer. `columns` names the table's column for each of their fields that holds ids.
with_own_ids <- function(frames, table, columns) {
  for (field in names(Filter(length, columns))) {
    has_field <- vapply(frames, function(frame) field %in% names(frame), NA)
    frames[has_field] <- lapply(frames[has_field], function(frame) {
      frame[[field]] <- own_ids(frame[[field]], table, columns[[field]])
      frame
    })
  }
  frames
}

# Those of a file stay text.
own_ids <- function(ids, table, name) {
  if (is.null(table)) {
    return(ids)
  }
  column <- .subset2(table, name)
  if (is.numeric(column) && !is.object(column)) {
    return(as.vector(ids, typeof(column)))
  }
  found <- ask("different_ids", arguments_of(list(column = name)), list(table))$frames$cells
  if (length(found$id) == 0) ids else unname(table[[found$column[1] + 1]][found$row[match(ids, found$id)] + 1])
}
