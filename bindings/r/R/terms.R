# Computes a formula's terms, from inputs in which whatever is declared missing is NA.

computed_terms <- function(roles) Filter(Negate(is.name), unlist(roles, use.names = FALSE))

# Returns the tables with the computed terms, the options that name each role's columns, and notes.
with_terms <- function(roles, tables, scope, missing) {
  found <- with_inputs(computed_terms(roles), tables, scope)
  context <- list(tables = found$tables, inputs = found$inputs, scope = scope, missing = missing)
  computed <- Map(function(terms, role) lapply(terms, compute_term, role, context), roles, names(roles))
  tables <- found$tables
  for (term in unlist(computed, recursive = FALSE)) {
    if (!is.null(term$columns)) tables <- Map(with_columns, tables, term$columns)
  }
  field <- function(terms, name) unlist(lapply(terms, `[[`, name), use.names = FALSE)
  values <- unlist(computed[names(roles) != "cluster"], recursive = FALSE)
  inputs <- list("(value inputs)" = field(values, "inputs"), "(id inputs)" = field(computed$cluster, "inputs"))
  list(
    tables = tables,
    options = c(lapply(computed, field, "names"), if (length(missing) > 0) inputs),
    notes = merged_notes(lapply(values, `[[`, "notes"))
  )
}

with_columns <- function(table, added) {
  table <- as.list(table)
  table[names(added)] <- added
  table
}

# The term's columns in each table, their names, the names of its inputs, and notes on those.
compute_term <- function(term, role, context) {
  label <- label_of(term)
  term <- with_inputs_named(term, context$inputs)
  if (is.name(term)) {
    return(list(names = label))
  }
  are_ids <- role == "cluster"
  inputs <- intersect(all.vars(term), context$inputs)
  known <- without_missing(lapply(context$tables, .subset, inputs), context$missing, are_ids)

  # Labels play no part in ids, and only name the categories of a covariate.
  ignores_labels <- are_ids || (role == "covariates" && is_factor_of_name(term))
  tables <- Map(with_columns, context$tables, lapply(known$tables, without_labels, term, label, ignores_labels))
  values_of <- function(part) {
    values <- lapply(tables, function(table) evaluate(part, label, table, context$scope))
    require_no_code(values, label, context$missing, are_ids)
  }
  parts <- lapply(if (are_ids) parts_of(term) else list(term), values_of)
  columns <- lapply(if (length(parts) > 1) joined_ids(parts, label) else parts[[1]], columns_of_term, label)
  if (length(unique(lapply(columns, names))) > 1) {
    refuse_formula("The term ", label, " gives the tables different numbers of columns. Give each the same columns.")
  }
  list(columns = columns, names = names(columns[[1]]), inputs = inputs, notes = known$notes)
}

is_factor_of_name <- function(term) is_call_to(term, c("factor", "as.factor", "ordered")) && is.name(term[[2]])

evaluate <- function(term, label, table, scope) {
  tryCatch(
    eval(term, table, scope),
    error = function(failure) refuse_formula("The term ", label, " cannot be computed: ", conditionMessage(failure))
  )
}

# A matrix, such as poly(x, 2), stands for its columns.
columns_of_term <- function(values, label) {
  if (!is.matrix(values) || ncol(values) == 1) {
    return(stats::setNames(list(values), label))
  }
  stats::setNames(lapply(seq_len(ncol(values)), function(j) values[, j]), paste0(label, seq_len(ncol(values))))
}

# A code for all columns would be applied to the term's results too, where it is a real value.
require_no_code <- function(values, label, missing, are_ids) {
  if (length(missing) > 0) {
    tables <- lapply(values, columns_of_term, "(term)")
    lost <- function(missing) sum(unlist(missing_cells(tables, missing, are_ids)$cells))
    if (lost(missing) > lost(NULL)) {
      refuse(
        "ambiguous", "The term ", label, " computes a value that `missing` declares missing in all columns. ",
        "Give each code with its column's name, as in `missing = list(age = -9)`."
      )
    }
  }
  values
}

# The ids of a:b in each table, from each part's values in each table.
joined_ids <- function(parts, label) {
  tables <- do.call(Map, c(list(list), stats::setNames(parts, paste("part", seq_along(parts), "of", label))))
  words <- ask("spelled_ids", list(), tables)$frames$cells

  # With a part's own colons marked, no two combinations are spelled alike.
  marked <- lapply(unname(words), function(own) gsub("([:\\\\])", "\\\\\\1", own))
  ids <- do.call(paste, c(marked, sep = ":"))
  ids[Reduce(`|`, lapply(words, is.na))] <- NA
  by_table(ids, tables)
}
