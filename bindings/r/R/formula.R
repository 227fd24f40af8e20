# Turns outcome ~ treatment + covariates + (1 | cluster) into options, and adds a column for each term that is computed.
apply_formula <- function(formula, tables, options) {
  roles <- roles_of(formula, options)
  computed <- computed_terms(roles)
  model <- if (length(computed) == 0) {
    list(tables = tables, options = lapply(roles, function(terms) vapply(terms, label_of, "")))
  } else if (is.null(tables)) {
    refuse_formula("With a file's path, each term must be a column's name, unlike ", label_of(computed[[1]]), ".")
  } else {
    with_terms(roles, tables, environment(formula), options[["missing"]])
  }
  model$options <- c(Filter(length, model$options), options)
  model
}

# The same for a list of trials. One in which a term cannot be computed is left empty, with the reason.
apply_formula_to_each <- function(formula, tables, options) {
  attempt <- function(tables) tryCatch(apply_formula(formula, tables, options), crt_error = identity)
  together <- attempt(tables)
  if (!inherits(together, "crt_error")) {
    return(together)
  }
  alone <- lapply(unname(tables), function(table) attempt(list(table)))
  failed <- vapply(alone, inherits, NA, "crt_error")
  if (all(failed)) {
    stop(together)
  }
  model <- alone[!failed][[1]]
  model$tables <- lapply(alone, function(own) as.list(own$tables[[1]]))
  model$notes <- merged_notes(lapply(alone, `[[`, "notes"))
  explained <- which(failed & vapply(tables, function(table) any(lengths(table) > 0), NA))
  reasons <- vapply(alone[explained], conditionMessage, "")
  model$options[["(refused tables)"]] <- if (length(explained) > 0) paste0(explained - 1L, "=", reasons)
  model
}

refuse_formula <- function(...) refuse("invalid-formula", ...)

label_of <- function(term) if (is.name(term)) as.character(term) else deparse1(term)

# With or without its package, as in stats::offset(x).
is_call_to <- function(term, names) {
  called <- if (is.call(term)) term[[1]]
  if (is.call(called) && is_call_to(called, c("::", ":::"))) called <- called[[3]]
  is.name(called) && as.character(called) %in% names
}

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
  parts <- parts_of(term[[3]])
  if (!identical(term[[2]], 1) || any(vapply(parts, is_call_to, NA, c("/", "+", "*", "-", "^", "%in%")))) {
    refuse_formula("The only random effect is one intercept, as in (1 | school), not (", label_of(term), ").")
  }
  if (length(parts) == 1) parts[[1]] else term[[3]]
}

# The terms that a:b crosses.
parts_of <- function(unit) {
  if (is_call_to(unit, c(":", "("))) do.call(c, lapply(as.list(unit)[-1], parts_of)) else list(unit)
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
