# The methods of one analysis and of a batch, whose rows have the same fields.

estimate_labels <- c("group", "outcome", "contrast", "estimator")

# Of each row, for a batch.
treatment_of <- function(x) {
  named <- if (is.data.frame(x)) x[["treatment"]] else attr(x, "question")$options$treatment
  if (is.null(named)) rep("treatment", nrow(as.data.frame(x))) else named
}

# A batch is a data frame, from which columns may have been dropped.
require_columns <- function(rows, names) {
  lacking <- setdiff(names, names(rows))
  if (length(lacking) > 0) {
    refuse("unknown-name", "This needs the column '", lacking[1], "' of the results. Keep it when selecting columns.")
  }
  rows
}

effect_labels <- function(x) row_labels(as.data.frame(x), estimate_labels, treatment_of(x))

# The same rows, with the recommended variance's inference in place of the default's.
with_recommended <- function(rows) {
  if (is.null(rows$recommendedSe)) {
    refuse("invalid-option", "There is no recommended interval: a variance was chosen, or the trial is too small.")
  }
  fields <- c("Se", "Df", "CiLow", "CiHigh", "PValue")
  require_columns(rows, paste0("recommended", fields))
  optional <- c("PHolm", "Conclusion")
  for (field in c(fields, optional[paste0("recommended", optional) %in% names(rows)])) {
    rows[[sub("^(.)", "\\L\\1", field, perl = TRUE)]] <- rows[[paste0("recommended", field)]]
  }
  rows
}

inference_rows <- function(x, recommended, needed) {
  rows <- as.data.frame(x)
  require_columns(if (recommended) with_recommended(rows) else rows, needed)
}

effect_intervals <- function(x, recommended, level, parm) {
  rows <- inference_rows(x, recommended, c("ciLow", "ciHigh"))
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

# The one level of a batch's intervals. It does not keep its data, and so can give no other.
level_of <- function(fits, asked) {
  own <- unique(require_columns(fits, "level")$level)
  if (length(own) > 1) {
    refuse("invalid-option", "These intervals are at the levels ", toString(own), ". Take the rows of one `level`.")
  }
  if (length(own) == 1 && !is.null(asked) && !isTRUE(all.equal(asked, own))) {
    refuse("invalid-option", "These intervals are at the level ", own, ". Give `level = ", asked, "` to crt_fit_many.")
  }
  c(own, asked, 0.95)[1]
}

coef.crt_analysis <- function(object, ...) {
  refuse_unused(...)
  stats::setNames(require_columns(as.data.frame(object), "estimate")$estimate, effect_labels(object))
}

coef.crt_fits <- coef.crt_analysis

confint.crt_analysis <- function(object, parm, level = NULL, recommended = FALSE, ...) {
  refuse_unused(...)
  object <- at_level(object, level)
  effect_intervals(object, recommended, object$options$level, parm)
}

confint.crt_fits <- function(object, parm, level = NULL, recommended = FALSE, ...) {
  refuse_unused(...)
  effect_intervals(object, recommended, level_of(object, level), parm)
}

# The subgroups that could be estimated, from fields such as se[rural]. `row` says whose each is.
subgroups_of <- function(rows) {
  levels <- sub("^estimate\\[(.*)\\]$", "\\1", grep("^estimate\\[", names(rows), value = TRUE))
  subgroups <- data.frame(row = rep(seq_len(nrow(rows)), length(levels)), level = rep(levels, each = nrow(rows)))
  for (field in c("estimate", "se", "df", "ciLow", "ciHigh")) {
    names <- sprintf("%s[%s]", field, levels)
    subgroups[[field]] <- as.double(unlist(require_columns(rows, names)[names], use.names = FALSE))
  }
  subgroups <- subgroups[order(subgroups$row), ]
  subgroups[!is.na(subgroups$estimate), ]
}

summary.crt_analysis <- function(object, ...) {
  refuse_unused(...)
  # The coefficient of a level without events is infinite, and so null in the document.
  coefficients <- lapply(object$document$results, function(row) {
    unlist(lapply(row$coefficients, function(value) if (is.null(value)) NA_real_ else value))
  })
  terms <- unique(unlist(lapply(coefficients, names)))
  columns <- lapply(coefficients, function(own) if (is.null(own)) NA else unname(own[terms]))
  names(columns) <- row_labels(object$results, estimate_labels, "estimate")
  tables <- list("The working model's coefficients" = data.frame(term = terms, columns, check.names = FALSE))
  summary_of(attr(object, "text"), tables, object$noteDetails)
}

as.data.frame.crt_fits <- function(x, ..., rows = "results") {
  results <- structure(x, class = "data.frame", notes = NULL, noteDetails = NULL)
  if (identical(rows, "results")) {
    return(results)
  }
  subgroups <- subgroups_of(results)
  labels <- results[subgroups$row, intersect(estimate_labels, names(results)), drop = FALSE]
  frames <- list(results = results, notes = notes_frame(attr(x, "notes")), noteDetails = attr(x, "noteDetails"))
  if (nrow(subgroups) > 0) frames$subgroups <- data.frame(labels, subgroups[-1], row.names = NULL)
  frame_named(frames, rows)
}

# A whole batch shows its main columns, and a selection all of its own.
print.crt_fits <- function(x, n = 10, digits = 4, ...) {
  rows <- as.data.frame(x)
  main <- c("estimate", "se", "df", "ciLow", "ciHigh", "pValue", "status")
  is_whole <- all(c("group", "estimator", main, "clusters", "message", "treatment", "level") %in% names(rows))
  shown <- if (is_whole) intersect(c(estimate_labels, main), names(rows)) else names(rows)
  print(utils::head(rows[shown], n), digits = digits, ...)
  if (nrow(rows) > n || length(shown) < ncol(rows)) {
    writeLines(paste("In all:", nrow(rows), "rows and", ncol(rows), "columns, which as.data.frame() shows."))
  }
  print_notes(attr(x, "noteDetails"))
  invisible(x)
}

summary.crt_fits <- function(object, ...) {
  rows <- as.data.frame(object)
  if (nrow(rows) == 0 || !all(c("group", "estimator", "estimate", "se", "status") %in% names(rows))) {
    return(summary(rows, ...))
  }
  refuse_unused(...)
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
  summary_of(paste(length(unique(rows$group)), "trials"), tables, attr(object, "noteDetails"))
}
