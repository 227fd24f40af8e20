# A thin R binding to libcrt. It needs no compiler and no package. The package in bindings/r does much more.

crt_estimators <- c(t(outer(c("mixed", "individual", "cluster"), c("unadjusted", "ancova1", "ancova2"), paste, sep = "-")), "totals-ancova2")
crt_variances <- c("robust", "model", "model-df", "cr0", "cr2", "cr3", "jackknife")

crt_load <- function(path) invisible(dyn.load(normalizePath(path, mustWork = TRUE)))

crt_message <- function(status) {
  text <- .C("crt_message_array", as.integer(status), text = raw(512), 512L)$text
  rawToChar(text[text != 0])
}

# A labelled covariate is categories if all its values have labels, and numbers if none has. Other columns keep their codes.
crt_unlabelled <- function(column, name, is_covariate) {
  missing <- is.na(column)
  values <- replace(as.vector(unclass(column)), missing, NA)
  labelled <- values[!missing] %in% attr(column, "labels")
  if (!is_covariate || !any(labelled)) return(values)
  if (!all(labelled)) stop("'", name, "' has labels for only some of its values: make it a factor or a number first")
  factor(values)
}

# bit64 keeps its integers in the bits of doubles. Ids become text, since those past 2^53 would run together as numbers.
crt_from_integer64 <- function(column, is_id) {
  text <- bit64::as.character.integer64(column)
  if (is_id) text else as.double(text)
}

# The first row without a value, or NA. A blank id is none.
crt_first_missing <- function(column, is_id) {
  words <- if (is_id && is.character(column)) unique(column) else if (is_id) levels(column)
  blanks <- words[grepl("^[ \t\r\n]*$", words, useBytes = TRUE)]
  if (anyNA(column) || length(blanks) > 0) which(is.na(column) | column %in% blanks)[1] else NA
}

# Fits one trial, or one for each value of the column `by`, and returns a row for each trial and estimator.
# Factors and text among the covariates become indicators. A trial that cannot be fitted gets its reason in `problem`.
crt_fit <- function(data, cluster, treatment, outcome, covariates = character(), by = NULL, strata = NULL,
                    estimators = "mixed-ancova1", variance = "robust", reml = FALSE, pi = 0, level = 0.95, threads = 0) {
  estimators <- crt_estimators[match(estimators, crt_estimators)]
  if (anyNA(estimators)) stop("estimators must be among ", toString(crt_estimators))
  variance <- match.arg(variance, crt_variances)
  data <- as.list(data)
  for (name in c(cluster, treatment, outcome, covariates, by, strata)) {
    if (is.null(data[[name]])) stop("there is no column '", name, "'")
    if (inherits(data[[name]], "haven_labelled")) data[[name]] <- crt_unlabelled(data[[name]], name, name %in% covariates)
    is_id <- name %in% c(cluster, by, strata)
    if (inherits(data[[name]], "integer64")) {
      data[[name]] <- crt_from_integer64(data[[name]], is_id && !name %in% covariates)
    }
    row <- crt_first_missing(data[[name]], is_id)
    if (!is.na(row)) stop("'", name, "' is missing in row ", row, ": drop or fill in missing values first")
  }
  numeric <- function(column) is.numeric(column) || is.logical(column) || inherits(column, c("Date", "POSIXct", "difftime"))
  rows <- length(data[[outcome]])
  arm <- data[[treatment]]
  if (!numeric(arm) || any(arm != 0 & arm != 1)) stop("'", treatment, "' must be 0 and 1, or FALSE and TRUE")
  if (!numeric(data[[outcome]])) stop("'", outcome, "' must be numeric")

  codes <- function(column) if (is.integer(column) || is.factor(column)) as.integer(column) else match(column, unique(column))
  group <- if (is.null(by)) rep(1L, rows) else codes(data[[by]])
  if (is.unsorted(group)) {
    data <- lapply(data[unique(c(cluster, treatment, outcome, covariates, by, strata))], `[`, order(group))
    group <- sort(group)
  }
  starts <- c(0L, which(diff(group) != 0), rows)
  indicators <- function(column) outer(column, unique(column)[-1], "==")
  x <- as.double(unlist(lapply(data[covariates], function(column) if (numeric(column)) column else indicators(as.character(column))), use.names = FALSE))
  trials <- length(starts) - 1
  counts <- c(rows, length(x) / max(rows, 1), trials, length(estimators), !is.null(strata), match(variance, crt_variances) - 1, reml, 0, threads)

  call <- .C("crt_fit_batch_arrays", as.integer(counts), as.double(pi), codes(data[[cluster]]), as.integer(data[[treatment]]),
             as.double(data[[outcome]]), x, if (is.null(strata)) 0L else codes(data[[strata]]), as.integer(starts),
             match(estimators, crt_estimators) - 1L, results = double(8 * trials * length(estimators)), status = 0L, NAOK = TRUE)
  if (call$status != 0) stop(crt_message(call$status))

  numbers <- matrix(call$results, ncol = 8, byrow = TRUE, dimnames = list(NULL, c("status", "estimate", "se", "df", "model_se", "sigma2", "tau2", "log_lik")))
  fits <- data.frame(estimator = estimators, numbers[, -1, drop = FALSE])
  margin <- qt((1 + level) / 2, fits$df) * fits$se
  fits <- cbind(fits, ci_low = fits$estimate - margin, ci_high = fits$estimate + margin, p_value = 2 * pt(-abs(fits$estimate / fits$se), fits$df), problem = NA_character_)
  failed <- numbers[, "status"] != 0
  fits$problem[failed] <- vapply(numbers[failed, "status"], crt_message, "")
  if (is.null(by)) fits else cbind(group = rep(data[[by]][starts[-1]], each = length(estimators)), fits)
}
