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
