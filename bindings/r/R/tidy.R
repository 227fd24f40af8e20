# broom's tidy, for an analysis or a batch.

# The names of these arguments are broom's.
# nolint start: object_name_linter.
tidy.crt_analysis <- function(x, conf.level = NULL, exponentiate = FALSE, recommended = FALSE, conf.int = TRUE,
                              effects = "fixed", ...) {
  refuse_unused(...)
  if (!identical(effects, "fixed")) {
    refuse("invalid-option", "`effects` can only be \"fixed\". as.data.frame() gives sigma2, tau2 and icc.")
  }
  if (!is.data.frame(x)) {
    x <- at_level(x, conf.level)
  } else if (!is.null(conf.level)) {
    level_of(x, conf.level)
  }
  rows <- tidy_effects(x, exponentiate, recommended)
  as_tidy(if (conf.int) rows else rows[setdiff(names(rows), c("conf.low", "conf.high"))])
}

tidy.crt_fits <- tidy.crt_analysis
# nolint end

# Each result's overall effect, and under it that of each subgroup.
tidy_effects <- function(x, exponentiate, recommended) {
  rows <- inference_rows(x, recommended, c("estimate", "se", "df", "pValue", "ciLow", "ciHigh"))
  if (exponentiate && all(is.na(rows[["ratio"]]))) {
    refuse("invalid-option", "`exponentiate` is for the binomial and Poisson families, which have a link.")
  }
  subgroups <- subgroups_of(rows)
  owner <- c(seq_len(nrow(rows)), subgroups$row)
  both <- function(field) c(rows[[field]], subgroups[[field]])
  overall <- function(values) values[replace(owner, seq_along(owner) > nrow(rows), NA)]
  shown <- if (exponentiate) exp else identity
  effects <- data.frame(
    rows[owner, intersect(estimate_labels, names(rows)), drop = FALSE],
    term = rep_len(treatment_of(x), nrow(rows))[owner],
    estimate = shown(both("estimate")),
    std.error = both("se"),
    df = both("df"),
    p.value = overall(rows$pValue),
    conf.low = shown(both("ciLow")),
    conf.high = shown(both("ciHigh")),
    alternative = overall(if (is.null(rows[["alternative"]])) rep("two.sided", nrow(rows)) else rows$alternative)
  )
  further <- c(
    margin = "margin", adj.p.value = "pHolm", conclusion = "conclusion", interaction.p.value = "interactionP"
  )
  for (name in names(further)[further %in% names(rows)]) effects[[name]] <- overall(rows[[further[[name]]]])
  if (nrow(subgroups) > 0) effects$subgroup <- c(rep(NA, nrow(rows)), subgroups$level)
  `rownames<-`(effects[order(owner), ], NULL)
}
