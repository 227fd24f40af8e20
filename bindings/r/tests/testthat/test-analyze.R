trial <- draw_trial()

test_that("REML with the model's variance is lmer's fit, computed terms and all", {
  skip_if_not_installed("lme4")
  formula <- y ~ arm + poly(x, 2) + factor(grade) + pmin(x, 1) + (1 | school)
  expected <- coef(summary(lme4::lmer(formula, trial)))["arm", 1:2]
  fit <- crt_analyze(formula, trial, reml = TRUE, variance = "model")
  expect_equal(c(fit$results$estimate, fit$results$se), unname(expected), tolerance = 1e-5)
})

test_that("a summary lists the level that has no events", {
  trial$place <- ifelse(seq_len(nrow(trial)) %% 10 == 0, "rare", "common")
  trial$event <- as.integer(trial$y > median(trial$y) & trial$place == "common")
  terms <- summary(crt_analyze(event ~ arm + place + (1 | school), trial, family = "binomial"))$tables[[1]]
  expect_equal(terms$term[is.na(terms$estimate)], "place=rare")
})

test_that("a data frame gives what its file does", {
  trial$y[c(3, 40)] <- NA
  trial$x[7] <- NaN
  trial$arm <- c("control", "intervention")[trial$arm + 1]
  path <- tempfile(fileext = ".csv")
  write.csv(trial, path, row.names = FALSE)
  fit <- crt_analyze(model, trial)
  expect_equal(fit$document, crt_analyze(model, path)$document, tolerance = 1e-9)
  expect_equal(fit$individuals, nrow(trial) - 2)
  expect_output(print(fit), "Dropped 2 rows")
})

test_that("notes have a code and a severity, and a warning comes first, marked and in R's words", {
  trial$y[3] <- NA
  fit <- crt_analyze(model, trial, variance = "cr0")
  details <- fit$noteDetails
  expect_equal(details[c("code", "severity")], data.frame(
    code = c("plain-sandwich", "missing-outcome"), severity = c("warning", "info")
  ))
  expect_equal(details$text, fit$notes)
  expect_match(details$text[1], "`variance = \"cr2\"`", fixed = TRUE)
  expect_equal(as.data.frame(fit, rows = "noteDetails"), details)
  expect_output(print(fit), "Notes\n- Warning: cr0")
  expect_output(print(summary(fit)), "Notes\n- Warning: cr0")

  fits <- crt_fit_many(model, list(trial, draw_trial(2)), variance = "cr0")
  expect_equal(as.data.frame(fits, rows = "noteDetails")$code, details$code)
  expect_output(print(fits), "Notes\n- Warning: Every group: cr0")
  expect_equal(crt_analyze(model, draw_trial(), variance = "cr2")$noteDetails, details[0, ])
})

test_that("options take vectors, names and switches", {
  trial$x[1:2] <- 99
  fit <- crt_analyze(model, trial, estimator = c("cluster-ancova1", "mixed-ancova1"), missing = list(x = c(98, 99)),
                     missing_covariates = "drop", where = "grade!=3", reml = FALSE, seed = 1e5, level = NULL)
  expect_equal(fit$results$estimator, c("cluster-ancova1", "mixed-ancova1"))
  expect_equal(fit$individuals, sum(trial$grade != 3 & trial$x != 99))
  expect_equal(crt_analyze(cbind(y, x) ~ arm + (1 | school), trial)$results$outcome, c("y", "x"))
  expect_true("cluster_size" %in% crt_options("power")$option)
})

test_that("refusals have a class, and give their advice in R's words", {
  expect_error(crt_analyze(model, trial[trial$arm == 1, ]), class = "crt_one_arm")
  expect_error(crt_analyze(model, trial[0, ]), class = "crt_invalid_data")
  expect_error(crt_analyze(y ~ arm + (1 | schol), trial), "Did you mean 'school'", class = "crt_unknown_name")
  expect_error(crt_analyze(model, trial, varience = "cr2"), "Did you mean 'variance'", class = "crt_invalid_option")
  expect_error(crt_analyze(model, trial, "cr2"), class = "crt_invalid_option")
  expect_error(crt_analyze(model, trial, strata = character()), "is empty", class = "crt_invalid_option")
  expect_error(crt_analyze(model, transform(trial, arm = factor(arm, labels = c("A", "B")))), "`treated = ")
  trial$school[5] <- NA
  expect_error(crt_analyze(model, trial), "row 5.*`where = \"school!=NA\"`", class = "crt_error")
})

test_that("a formula that would be fitted as something else is refused", {
  formulas <- c(
    y ~ arm * x + (1 | school), y ~ arm + (x | school), y ~ arm + (1 | school / grade), y ~ arm, y ~ (1 | school),
    y ~ arm + (1 | school) + (1 | grade), y ~ 0 + arm + (1 | school), y ~ arm + (1 | school) - 1,
    y ~ arm + offset(x) + (1 | school), y ~ arm + . + (1 | school), y ~ arm + log(z) + (1 | school), ~arm
  )
  for (formula in formulas) expect_error(crt_analyze(formula, trial), class = "crt_invalid_formula")
})

test_that("the methods agree with the results", {
  fit <- crt_analyze(model, trial)
  row <- as.data.frame(fit)
  expect_equal(coef(fit), c(arm = row$estimate))
  expect_equal(confint(fit)["arm", ], c("2.5 %" = row$ciLow, "97.5 %" = row$ciHigh))
  expect_equal(c(confint(fit, level = 0.9)), row$estimate + qt(c(0.05, 0.95), row$df) * row$se)
  expect_equal(confint(fit, recommended = TRUE), confint(crt_analyze(model, trial, variance = "cr2")))
  expect_output(print(summary(fit)), "(Intercept)", fixed = TRUE)
  pdf(NULL)
  on.exit(dev.off())
  expect_invisible(plot(fit, main = "A title"))
  skip_if_not_installed("broom")
  expect_equal(unlist(broom::tidy(fit)[c("std.error", "conf.low")]), c(std.error = row$se, conf.low = row$ciLow))
})

test_that("subgroups are a data frame, and rows of tidy", {
  fit <- crt_analyze(model, trial, subgroup = "grade")
  expect_equal(nrow(fit$subgroups), 3)
  fits <- crt_fit_many(model, list(trial, subset(trial, grade < 3)), subgroup = "grade")
  expect_equal(as.data.frame(fits[1, ], rows = "subgroups")[names(fit$subgroups)], fit$subgroups)
  skip_if_not_installed("broom")
  rows <- broom::tidy(fit)
  expect_equal(rows$subgroup, c(NA, fit$subgroups$level))
  expect_equal(rows$conf.low, c(fit$results$ciLow, fit$subgroups$ciLow))
  expect_equal(rows$interaction.p.value, c(fit$results$interactionP, NA, NA, NA))
  expect_equal(broom::tidy(fits)$group, rep(1:2, 4:3))
  expect_equal(broom::tidy(fits)[1:4, -1], rows)
})

test_that("a one-sided p-value is marked, and a normal interval has infinite degrees of freedom", {
  options <- list(alternative = "greater", margin = -0.2, interval = "normal", variance = "cr2")
  fit <- do.call(crt_analyze, c(list(model, trial), options))
  expect_equal(fit$results$df, Inf)
  skip_if_not_installed("broom")
  expect_equal(broom::tidy(crt_analyze(model, trial))$alternative, "two.sided")
  for (row in list(broom::tidy(fit), broom::tidy(do.call(crt_fit_many, c(list(model, list(trial)), options))))) {
    expect_equal(row$alternative, "greater")
    expect_equal(row$p.value, pt((row$estimate - row$margin) / row$std.error, row$df, lower.tail = FALSE))
  }
})

test_that("every part of a result is a data frame", {
  trial$y[trial$school == 3] <- NA
  fit <- crt_analyze(model, trial, variance = "jackknife")
  part <- function(rows) as.data.frame(fit, rows = rows)
  expect_equal(part("coefficients")$estimate, unname(unlist(fit$document$results[[1]]$coefficients)))
  expect_identical(part("influence")$cluster, c(1:2, 4:16))
  expect_equal(part("losses")$missingOutcome, c(fit$losses$control$missingOutcome, 0))
  expect_equal(part("overview")[c("clusters", "optionsLevel")], data.frame(clusters = 15, optionsLevel = 0.95))
  expect_equal(part("notes")$note, fit$notes)
  expect_error(part("subgroups"), "It has noteDetails, results, coefficients", class = "crt_unknown_name")
})

test_that("no method ignores an argument", {
  fit <- crt_analyze(model, trial)
  expect_error(confint(fit, conf.level = 0.9), "no argument `conf.level`. It takes `parm`, `level`")
  expect_error(confint(fit, "x"), "names: arm", class = "crt_unknown_name")
  skip_if_not_installed("broom")
  power <- crt_power(clusters = 20, cluster_size = 20, icc = 0.05, effect = 0.3, replicates = 100)
  for (result in list(fit, crt_fit_many(model, list(trial)), crt_simulate("study1-1", replicates = 100), power)) {
    for (method in c(coef, confint, summary, broom::tidy)) {
      expect_error(method(result, method = "profile"), "`method`", class = "crt_invalid_option")
    }
  }
  expect_error(broom::tidy(fit, level = 0.9), "`conf.level`", class = "crt_invalid_option")
  expect_error(broom::tidy(fit, effects = "ran_pars"), "tau2", class = "crt_invalid_option")
  expect_equal(broom::tidy(fit, effects = "fixed", conf.int = TRUE), broom::tidy(fit))
  expect_false("conf.low" %in% names(broom::tidy(fit, conf.int = FALSE)))
})
