# The methods of simulations and power analyses, whose rows hold measures with their Monte Carlo errors.

# The columns that say which design and estimator a row is of. They come before the first result.
design_columns <- function(rows) {
  names(rows)[seq_len(min(match(c("reached", "power", "replicates"), names(rows)), na.rm = TRUE) - 1)]
}

design_labels <- function(rows) row_labels(rows, design_columns(rows), rows$estimator[1])

# A row for each measure that has a Monte Carlo error.
measures_of <- function(x) {
  rows <- as.data.frame(x)
  measures <- intersect(sub("Mcse$", "", grep("Mcse$", names(rows), value = TRUE)), names(rows))
  long <- data.frame(
    rows[rep(seq_len(nrow(rows)), each = length(measures)), design_columns(rows), drop = FALSE],
    term = measures,
    estimate = c(t(rows[measures])),
    std.error = c(t(rows[paste0(measures, "Mcse")])),
    row.names = NULL,
    check.names = FALSE
  )
  `rownames<-`(long[!is.na(long$estimate), ], NULL)
}

tidy.crt_simulation <- function(x, ...) { # nolint: object_name_linter.
  refuse_unused(...)
  as_tidy(measures_of(x))
}

tidy.crt_power <- tidy.crt_simulation # nolint: object_name_linter.

summary.crt_simulation <- function(object, ...) {
  refuse_unused(...)
  tables <- list("Each measure, with its Monte Carlo standard error" = measures_of(object))
  summary_of(attr(object, "text"), tables, object$noteDetails)
}

summary.crt_power <- summary.crt_simulation

measure_column <- function(rows, name) {
  if (is.null(rows[[name]])) {
    refuse("unknown-name", "The results have no column '", name, "'. See as.data.frame() for those that they have.")
  }
  rows[[name]]
}

coef.crt_simulation <- function(object, measure = "bias", ...) {
  refuse_unused(...)
  stats::setNames(measure_column(object$results, measure), design_labels(object$results))
}

coef.crt_power <- function(object, measure = "power", ...) coef.crt_simulation(object, measure, ...)

confint.crt_simulation <- function(object, parm, level = 0.95, measure = "bias", ...) {
  refuse_unused(...)
  values <- coef.crt_simulation(object, measure)
  margin <- stats::qnorm((1 + level) / 2) * measure_column(object$results, paste0(measure, "Mcse"))
  interval_matrix(values - margin, values + margin, names(values), level, parm)
}

confint.crt_power <- function(object, parm, level = 0.95, measure = "power", ...) {
  refuse_unused(...)
  if (!isTRUE(all.equal(level, 0.95))) {
    refuse("invalid-option", "The Monte Carlo intervals of a power analysis are at the level 0.95.")
  }
  ends <- lapply(paste0(measure, c("Low", "High")), measure_column, rows = object$results)
  interval_matrix(ends[[1]], ends[[2]], design_labels(object$results), level, parm)
}
