# Turns outcome ~ treatment + covariates + (1 | cluster) into options, and adds a column for each term that is computed.
apply_formula <- function(formula, tables, options) {
  roles <- roles_of(formula, options)
  computed <- Filter(Negate(is.name), unlist(roles, use.names = FALSE))
  columns <- lapply(roles, function(terms) vapply(terms, label_of, ""))
  if (length(computed) > 0) {
    if (is.null(tables)) {
      refuse_formula("With a file's path, each term must be a column's name, unlike ", label_of(computed[[1]]), ".")
    }
    added <- lapply(tables, function(table) lapply(computed, columns_of_term, table, environment(formula)))
    tables <- Map(with_columns, tables, added)

    # A matrix, such as poly(x, 2), stands for its columns.
    names_by_term <- stats::setNames(lapply(added[[1]], names), vapply(computed, label_of, ""))
    expand <- function(name) if (name %in% names(names_by_term)) names_by_term[[name]] else name
    columns <- lapply(columns, function(names) unlist(lapply(names, expand)))
  }
  list(tables = tables, options = c(Filter(length, columns), options))
}

refuse_formula <- function(...) refuse("invalid-formula", ...)

label_of <- function(term) if (is.name(term)) as.character(term) else deparse1(term)

is_call_to <- function(term, names) is.call(term) && is.name(term[[1]]) && as.character(term[[1]]) %in% names

# The terms that play each role, under the name of the role's option.
roles_of <- function(formula, options) {
  if (!inherits(formula, "formula") || length(formula) != 3) {
    refuse_formula("Give a formula such as y ~ arm + x + (1 | school), whose first term is the treatment.")
  }
  terms <- unique(summands(formula[[3]]))
  random <- vapply(terms, is_call_to, NA, c("|", "||"))
  fixed <- lapply(terms[!random], checked_term)
  if (length(fixed) == 0) {
    refuse_formula("The formula has no treatment. Make it the first term, as in y ~ arm + (1 | school).")
  }
  if (sum(random, !is.null(options[["cluster"]])) != 1) {
    refuse_formula("The formula needs exactly one random intercept, for the unit that was randomized: (1 | school).")
  }
  roles <- list(cluster = lapply(terms[random], cluster_of), treatment = fixed[1], covariates = fixed[-1])
  c(outcomes_of(formula[[2]], options), roles)
}

summands <- function(term) {
  if (is_call_to(term, c("+", "("))) {
    do.call(c, lapply(as.list(term)[-1], summands))
  } else if (identical(term, 1)) {
    list()
  } else {
    list(term)
  }
}

checked_term <- function(term) {
  advice <- if (is_call_to(term, c("*", ":", "/", "^", "%in%"))) {
    paste(
      "For products of the treatment with every covariate, use `estimator = \"mixed-ancova2\"`;",
      "for an effect in each level of one, `subgroup`; and for a product of two covariates, I(x * z)."
    )
  } else if (is_call_to(term, "offset")) {
    "For counts, name the column of person-time as `exposure`."
  } else if (is_call_to(term, "-") || is.numeric(term) || identical(term, quote(.))) {
    "The model always has an intercept. List the covariates with + between them."
  }
  if (!is.null(advice)) {
    refuse_formula("The formula cannot have the term ", label_of(term), ". ", advice)
  }
  term
}

cluster_of <- function(term) {
  unit <- term[[3]]
  if (!identical(term[[2]], 1) || is_call_to(unit, c("/", "+", "*"))) {
    refuse_formula("The only random effect is one intercept, as in (1 | school), not (", label_of(term), ").")
  }
  if (is_call_to(unit, ":")) as.call(c(quote(interaction), lapply(all.vars(unit), as.name), drop = TRUE)) else unit
}

# cbind(a, b) is two outcomes as in lm, but events and non-events for the binomial family as in glmer.
outcomes_of <- function(term, options) {
  if (!is_call_to(term, "cbind")) {
    return(list(outcome = list(term)))
  }
  parts <- unname(as.list(term)[-1])
  if (identical(options[["family"]], "binomial") && length(parts) == 2) {
    list(outcome = parts[1], trials = list(call("+", parts[[1]], parts[[2]])))
  } else {
    list(outcome = parts)
  }
}

columns_of_term <- function(term, table, scope) {
  label <- label_of(term)
  values <- tryCatch(
    eval(term, table, scope),
    error = function(failure) refuse_formula("The term ", label, " cannot be computed: ", conditionMessage(failure))
  )
  if (!is.matrix(values) || ncol(values) == 1) {
    return(stats::setNames(list(values), label))
  }
  stats::setNames(lapply(seq_len(ncol(values)), function(j) values[, j]), paste0(label, seq_len(ncol(values))))
}

with_columns <- function(table, added) {
  added <- do.call(c, added)
  table <- as.list(table)
  table[names(added)] <- added
  table
}
