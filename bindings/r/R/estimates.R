# The methods of one analysis and of a batch, whose rows have the same fields.

estimate_labels <- c("group", "outcome", "contrast", "estimator")

treatment_of <- function(x) c(attr(x, "treatment"), attr(x, "question")$options$treatment, "treatment")[1]

effect_labels <- function(x) row_labels(as.data.frame(x), estimate_labels, treatment_of(x))

# The same rows, with the recommended variance's inference in place of the default's.
with_recommended <- function(rows) {
  if (is.null(rows$recommendedSe)) {
    refuse("invalid-option", "There is no recommended interval: a variance was chosen, or the trial is too small.")
  }
  for (field in c("Se", "Df", "CiLow", "CiHigh", "PValue")) {
    rows[[sub("^(.)", "\\L\\1", field, perl = TRUE)]] <- rows[[paste0("recommended", field)]]
  }
  rows
}

inference_rows <- function(x, recommended) if (recommended) with_recommended(as.data.frame(x)) else as.data.frame(x)

effect_intervals <- function(x, recommended, level, parm) {
  rows <- inference_rows(x, recommended)
  interval_matrix(rows$ciLow, rows$ciHigh, effect_labels(x), level, parm)
}

at_level <- function(analysis, level) {
  if (is.null(level) || isTRUE(all.equal(level, analysis$options$level))) {
    return(analysis)
  }
  question <- attr(analysis, "question")
  question$options$level <- level
  again <- analysis_of(question$options, question$tables)
  if (!identical(again$results[c("estimate", "se")], analysis$results[c("estimate", "se")])) {
    refuse("invalid-data", "The data have changed since they were analyzed. Analyze them again, with `level`.")
  }
  again
}

# A batch does not keep its data.
require_level <- function(fits, level) {
  if (!is.null(level) && !isTRUE(all.equal(level, attr(fits, "level")))) {
    refuse("invalid-option", "These intervals are at another level. Give `level = ", level, "` to crt_fit_many.")
  }
}

coef.crt_analysis <- function(object, ...) stats::setNames(as.data.frame(object)$estimate, effect_labels(object))

coef.crt_fits <- coef.crt_analysis

confint.crt_analysis <- function(object, parm, level = NULL, recommended = FALSE, ...) {
  object <- at_level(object, level)
  effect_intervals(object, recommended, object$options$level, parm)
}

confint.crt_fits <- function(object, parm, level = NULL, recommended = FALSE, ...) {
  require_level(object, level)
  effect_intervals(object, recommended, attr(object, "level"), parm)
}

# The names of these arguments are broom's.
# nolint start: object_name_linter.
tidy.crt_analysis <- function(x, conf.level = NULL, exponentiate = FALSE, recommended = FALSE, ...) {
  tidy_effects(at_level(x, conf.level), exponentiate, recommended)
}

tidy.crt_fits <- function(x, conf.level = NULL, exponentiate = FALSE, recommended = FALSE, ...) {
  require_level(x, conf.level)
  tidy_effects(x, exponentiate, recommended)
}
# nolint end

tidy_effects <- function(x, exponentiate, recommended) {
  rows <- inference_rows(x, recommended)
  if (exponentiate && all(is.na(rows[["ratio"]]))) {
    refuse("invalid-option", "`exponentiate` is for the binomial and Poisson families, which have a link.")
  }
  shown <- if (exponentiate) exp else identity
  as_tidy(data.frame(
    rows[intersect(estimate_labels, names(rows))],
    term = treatment_of(x),
    estimate = shown(rows$estimate),
    std.error = rows$se,
    df = rows$df,
    p.value = rows$pValue,
    conf.low = shown(rows$ciLow),
    conf.high = shown(rows$ciHigh)
  ))
}

summary.crt_analysis <- function(object, ...) {
  coefficients <- lapply(object$document$results, function(row) unlist(row$coefficients))
  terms <- unique(unlist(lapply(coefficients, names)))
  columns <- lapply(coefficients, function(own) if (is.null(own)) NA else unname(own[terms]))
  names(columns) <- row_labels(object$results, estimate_labels, "estimate")
  tables <- list("The working model's coefficients" = data.frame(term = terms, columns, check.names = FALSE))
  summary_of(attr(object, "text"), tables, object$notes)
}

as.data.frame.crt_fits <- function(x, ...) {
  structure(x, class = "data.frame", notes = NULL, treatment = NULL, level = NULL)
}

print.crt_fits <- function(x, n = 10, digits = 4, ...) {
  rows <- as.data.frame(x)
  main <- c(estimate_labels, "estimate", "se", "df", "ciLow", "ciHigh", "pValue", "status")
  shown <- if (ncol(rows) > length(main)) intersect(main, names(rows)) else names(rows)
  print(utils::head(rows[shown], n), digits = digits, ...)
  if (nrow(rows) > n || length(shown) < ncol(rows)) {
    writeLines(paste("In all:", nrow(rows), "rows and", ncol(rows), "columns, which as.data.frame() shows."))
  }
  print_notes(attr(x, "notes"))
  invisible(x)
}

summary.crt_fits <- function(object, ...) {
  rows <- as.data.frame(object)
  if (!all(c("group", "estimator", "estimate", "se", "status") %in% names(rows))) {
    return(summary(rows, ...))
  }
  labels <- row_labels(rows, setdiff(estimate_labels, "group"), rows$estimator[1])
  across <- lapply(split(rows, factor(labels, unique(labels))), function(own) {
    fitted <- own[own$status == "ok", ]
    data.frame(
      fitted = nrow(fitted),
      failed = nrow(own) - nrow(fitted),
      meanEstimate = mean(fitted$estimate),
      sdEstimate = stats::sd(fitted$estimate),
      meanSe = mean(fitted$se)
    )
  })
  tables <- list("Across the trials" = data.frame(estimator = names(across), do.call(rbind, across)))
  summary_of(paste(length(unique(rows$group)), "trials"), tables, attr(object, "notes"))
}
