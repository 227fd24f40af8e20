crt_analyze <- function(formula, data, ...) {
  input <- input_of(data)
  model <- apply_formula(formula, input$tables, options_of(...))
  analysis_of(c(input$options, model$options), model$tables, model$notes)
}

# It keeps the question, which confint asks again for another level.
analysis_of <- function(options, tables, notes = NULL) {
  answer <- with_notes(ask("analyze", options, tables), notes)
  ids <- list(group = options[["by"]], cluster = options[["cluster"]])
  answer$frames <- with_own_ids(answer$frames, c(tables, options[["join"]]), ids)
  structure(result_of(answer, "crt_analysis"), question = list(options = options, tables = tables))
}

# Each row has its treatment and its level, so that they outlast subset and rbind.
crt_fit_many <- function(formula, data, by = NULL, ...) {
  input <- if (is.null(by)) listed_trials(data) else input_of(data)
  options <- options_of(by = by, ...)
  model <- (if (is.null(by)) apply_formula_to_each else apply_formula)(formula, input$tables, options)
  answer <- ask("fit_many", c(input$options, model$options), model$tables, if (is.null(by)) as.character(input$groups))
  fits <- with_own_ids(answer$frames["results"], c(input$tables, options[["join"]]), list(group = by))$results
  if (is.null(by)) fits$group <- input$groups[match(fits$group, unique(fits$group))]
  fits <- frame_of(fits)
  fits$treatment <- model$options$treatment
  fits$level <- as.double(c(model$options[["level"]], 0.95)[1])
  notes <- with_notes(answer, model$notes)$notes
  structure(fits, class = c("crt_fits", "data.frame"), notes = notes$text, noteDetails = notes)
}

crt_simulate <- function(scenario, ...) {
  result_of(ask("simulate", options_of(scenario = path_of(scenario), ...)), "crt_simulation")
}

crt_power <- function(scenario = NULL, ..., pilot = NULL) {
  input <- if (!is.null(pilot)) input_of(pilot, "pilot")
  options <- options_of(...)
  model <- if (inherits(scenario, "formula")) {
    apply_formula(scenario, input$tables, options)
  } else {
    list(tables = input$tables, options = c(list(scenario = path_of(scenario)), options))
  }
  answer <- ask("power", c(input$options, model$options), model$tables)
  result_of(with_notes(answer, model$notes), "crt_power")
}

crt_randomize <- function(data, cluster, seed, ...) {
  input <- input_of(data)
  options <- list(cluster = if (!missing(cluster)) cluster, seed = if (!missing(seed)) seed, ...)
  answer <- ask("randomize", c(input$options, options), input$tables)
  ids <- list(cluster = cluster, stratum = options[["strata"]])
  answer$frames <- with_own_ids(answer$frames, input$tables, ids)
  result_of(answer, "crt_randomization", "assignment")
}

crt_options <- function(of = "analyze") frame_of(ask(c("options", sub("^crt_", "", of[1])))$frames$results)

options_of <- function(...) with_join_listed(with_family_name(list(...)))

with_notes <- function(answer, notes) {
  if (!is.null(notes)) answer$notes <- merged_notes(list(answer$notes, notes))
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
