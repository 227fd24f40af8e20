crt_analyze <- function(formula, data, ...) {
  input <- input_of(data)
  model <- apply_formula(formula, input$tables, with_family_name(list(...)))
  analysis_of(c(input$options, model$options), model$tables, model$notes)
}

# It keeps the question, which confint asks again for another level.
analysis_of <- function(options, tables, notes = NULL) {
  answer <- with_notes(ask("analyze", arguments_of(options), tables), notes)
  answer$frames <- with_own_ids(answer$frames, tables[[1]], list(group = options[["by"]]))
  structure(result_of(answer, "crt_analysis"), question = list(options = options, tables = tables))
}

# Each row has its treatment and its level, so that they outlast subset and rbind.
crt_fit_many <- function(formula, data, by = NULL, ...) {
  input <- if (is.null(by)) listed_trials(data) else input_of(data)
  model <- apply_formula(formula, input$tables, with_family_name(list(by = by, ...)))
  answer <- ask("fit_many", arguments_of(c(input$options, model$options)), model$tables, input$groups)
  fits <- frame_of(with_own_ids(answer$frames["results"], input$tables[[1]], list(group = by))$results)
  if (is.null(by) && is.null(names(data))) fits$group <- as.integer(fits$group)
  fits$treatment <- model$options$treatment
  fits$level <- as.double(c(model$options[["level"]], 0.95)[1])
  structure(fits, class = c("crt_fits", "data.frame"), notes = with_notes(answer, model$notes)$notes)
}

crt_simulate <- function(scenario, ...) {
  options <- with_family_name(list(scenario = path_of(scenario), ...))
  result_of(ask("simulate", arguments_of(options)), "crt_simulation")
}

crt_power <- function(scenario = NULL, ..., pilot = NULL) {
  input <- if (!is.null(pilot)) input_of(pilot, "pilot")
  options <- with_family_name(list(...))
  model <- if (inherits(scenario, "formula")) {
    apply_formula(scenario, input$tables, options)
  } else {
    list(tables = input$tables, options = c(list(scenario = path_of(scenario)), options))
  }
  answer <- ask("power", arguments_of(c(input$options, model$options)), model$tables)
  result_of(with_notes(answer, model$notes), "crt_power")
}

crt_randomize <- function(data, cluster, seed, ...) {
  input <- input_of(data)
  options <- list(cluster = if (!missing(cluster)) cluster, seed = if (!missing(seed)) seed, ...)
  answer <- ask("randomize", arguments_of(c(input$options, options)), input$tables)
  ids <- list(cluster = cluster, stratum = options[["strata"]])
  answer$frames <- with_own_ids(answer$frames, input$tables[[1]], ids)
  result_of(answer, "crt_randomization", "assignment")
}

crt_options <- function(of = "analyze") frame_of(ask("options", sub("^crt_", "", of[1]))$frames$results)

listed_trials <- function(data) {
  if (length(data) == 0 || !all(vapply(data, is.list, NA))) {
    refuse("invalid-data", "Give a list of data frames, or one data frame and the column `by` that tells trials apart.")
  }
  groups <- if (is.null(names(data))) as.character(seq_along(data)) else names(data)
  if (any(duplicated(trimws(names(data))), names(data) %in% c(NA, ""))) {
    refuse("invalid-data", "The trials' names must all differ, and none may be empty. Use unname() to number them.")
  }
  list(tables = data, groups = groups, options = list(by = group_column))
}

with_notes <- function(answer, notes) {
  answer$notes <- c(answer$notes, setdiff(notes, answer$notes))
  answer
}

path_of <- function(scenario) if (is.character(scenario)) path.expand(scenario) else scenario

# As in glm, a family may be given by its function or its object.
with_family_name <- function(options) {
  family <- options[["family"]]
  family <- if (is.function(family)) family() else family
  if (inherits(family, "family")) {
    usual <- c(gaussian = "identity", binomial = "logit", poisson = "log")[family$family]
    if (!is.na(usual) && usual != family$link) {
      refuse("invalid-option", "The ", family$family, " family has the ", usual, " link here, not ", family$link, ".")
    }
    options$family <- family$family
  }
  options
}
