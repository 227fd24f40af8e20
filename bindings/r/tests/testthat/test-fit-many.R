trials <- lapply(1:20, draw_trial)
stacked <- do.call(rbind, Map(cbind, trials, run = seq_along(trials)))

test_that("a list, a by column and single analyses agree", {
  fits <- crt_fit_many(model, trials)
  expect_identical(fits$group, 1:20)
  expect_equal(crt_fit_many(model, stacked, by = "run"), fits)
  expect_same_fit(fits[17, ], crt_analyze(model, trials[[17]]))
  shuffled <- crt_fit_many(model, stacked[order(stacked$x), ], by = "run")
  expect_equal(shuffled$se[order(shuffled$group)], fits$se)
})

test_that("tables may differ in their columns' order, types and levels", {
  varied <- trials
  varied[[2]] <- rev(varied[[2]])
  varied[[3]]$school <- factor(varied[[3]]$school, 16:1)
  varied[[4]]$arm <- as.double(varied[[4]]$arm)
  expect_same_fit(crt_fit_many(model, varied), crt_fit_many(model, trials))
  varied[[5]]$x <- NULL
  expect_error(crt_fit_many(model, varied), "table 5 of data, column 'x' is absent", class = "crt_invalid_data")
})

test_that("a trial that cannot be fitted is a row with its reason", {
  trials[[3]]$y <- 1.5
  fits <- crt_fit_many(model, setNames(trials[1:3], c("a", "b", "flat")))
  expect_equal(fits$group, c("a", "b", "flat"))
  expect_equal(fits$status, c("ok", "ok", "constant-outcome"))
  expect_output(print(fits), "Group 'flat': The outcome 'y' is constant")
  expect_equal(summary(fits)$tables[[1]]$failed, 1)
})

test_that("no trial is lost", {
  expect_error(crt_fit_many(model, stacked), class = "crt_invalid_data")
  expect_error(crt_fit_many(model, list(a = trials[[1]], a = trials[[2]])), class = "crt_invalid_data")
  expect_error(crt_fit_many(model, list(trials[[1]], trials[[2]][0, ])), "table 2", class = "crt_invalid_data")
})

test_that("the methods give a row for each fit", {
  fits <- crt_fit_many(model, trials, level = 0.9)
  expect_equal(unname(coef(fits)), fits$estimate)
  expect_equal(unname(confint(fits)[, "95 %"]), fits$ciHigh)
  expect_error(confint(fits, level = 0.95), class = "crt_invalid_option")
  expect_identical(class(as.data.frame(fits)), "data.frame")
  pdf(NULL)
  on.exit(dev.off())
  expect_invisible(plot(fits))
  skip_if_not_installed("broom")
  expect_equal(broom::tidy(fits)$p.value, fits$pValue)
})

test_that("a column with no values has no type", {
  adjusted <- y ~ arm + grade + (1 | school)
  for (empty in list(NA, "", factor(NA, "a"), as.Date(NA))) {
    tables <- list(transform(trials[[1]], grade = empty), trials[[2]], transform(trials[[3]], y = empty))
    fits <- crt_fit_many(adjusted, tables)
    for (t in 1:2) expect_same_fit(fits[t, ], crt_analyze(adjusted, tables[[t]]))
    expect_equal(fits$status == "ok", c(TRUE, TRUE, FALSE))
  }
})

test_that("one table's types do not change another's model", {
  adjusted <- y ~ arm + grade + (1 | school)
  with_grade <- function(convert) list(trials[[1]], transform(trials[[2]], grade = convert(grade)))
  for (convert in c(factor, function(x) x > 1, function(x) letters[x], function(x) as.Date("2024-01-01") + x)) {
    expect_error(crt_fit_many(adjusted, with_grade(convert)), "'grade' holds numbers in table 1, but .* in table 2")
  }
  expect_same_fit(crt_fit_many(adjusted, with_grade(as.character)), crt_fit_many(adjusted, trials[1:2]))
  expect_same_fit(crt_fit_many(adjusted, with_grade(factor), categorical = "grade"),
                  crt_fit_many(adjusted, trials[1:2], categorical = "grade"))
  skip_if_not_installed("haven")
  trials[[2]]$arm <- haven::labelled(trials[[2]]$arm, c(Intervention = 0, Control = 1))
  expect_error(crt_fit_many(model, trials), "'arm' lacks in table 1 value labels", class = "crt_invalid_data")
})

test_that("groups are the caller's own values", {
  for (own in list(as.Date("2024-01-01") + 0:1, c("a ", "b"), factor(c("b", "a")), c(TRUE, FALSE), c(0.01, 0.05))) {
    both <- rbind(cbind(trials[[1]], run = own[1]), cbind(trials[[2]], run = own[2]))
    expect_identical(crt_fit_many(model, both, by = "run")$group, own)
  }
})

test_that("the methods follow a batch through subset and rbind", {
  fits <- crt_fit_many(model, trials[1:3])
  some <- subset(fits, group > 1)
  expect_equal(confint(some), confint(fits)[2:3, ])
  expect_equal(nrow(confint(subset(fits, group > 3))), 0)
  both <- rbind(crt_fit_many(model, trials[1:3], level = 0.9), fits)
  expect_error(confint(both), "levels 0.9, 0.95", class = "crt_invalid_option")
  expect_equal(confint(subset(both, level == 0.95)), confint(fits))
  for (method in c(coef, confint, plot)) expect_error(method(fits[c("group", "se")]), class = "crt_unknown_name")
  expect_output(print(fits[c(names(fits)[1:11], "icc")]), "individuals.*icc")
  skip_if_not_installed("broom")
  expect_equal(broom::tidy(some, conf.level = 0.95), broom::tidy(fits)[2:3, ])
})
