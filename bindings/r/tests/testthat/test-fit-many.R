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
  expect_match(crt_fit_many(model, varied)$message[5], "table 5 of data, column 'x' is absent")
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
  kept <- crt_fit_many(model, list(transform(trials[[1]], grade = 1), trials[[2]]), where = "grade>1")
  expect_match(kept$message[1], "None of its rows is left")
})

test_that("a trial that cannot be read is a row with its reason, wherever it stands", {
  good <- trials[[1]]
  spoiled <- list(
    "no rows" = good[0, ], "no rows" = data.frame(), "no rows" = NULL, "no rows" = try(stop("no draw"), TRUE),
    "row 4: 'y' is infinite" = transform(good, y = replace(y, 4, Inf)),
    "row 4: the cluster id .* `where = " = transform(good, school = replace(school, 4, NA)),
    "'arm' has 3 values" = transform(good, arm = school %% 3),
    "'oops'" = transform(good, y = replace(y, 4, "oops"))
  )
  for (formula in c(model, y ~ arm + poly(x, 2) + (1 | school))) {
    expected <- crt_fit_many(formula, trials[1:2])
    for (kind in seq_along(spoiled)) {
      fits <- crt_fit_many(formula, unname(c(spoiled[kind], trials[1], spoiled[kind], trials[2])))
      expect_identical(fits$group, 1:4)
      expect_equal(fits$status == "ok", c(FALSE, TRUE, FALSE, TRUE))
      expect_match(fits$message[c(1, 3)], names(spoiled)[kind])
      expect_same_fit(fits[c(2, 4), ], expected)
    }
  }
  flat <- crt_fit_many(y ~ arm + poly(x, 2) + (1 | school), list(good, transform(good, x = 1)))
  expect_match(flat$message[2], "The term poly\\(x, 2\\) cannot be computed")
})

test_that("so is one among the rows of a data frame or a file", {
  stacked$school[stacked$run == 1][3] <- NA
  stacked$arm[stacked$run == 7][1] <- 2
  path <- tempfile(fileext = ".csv")
  write.csv(stacked, path, row.names = FALSE)
  for (data in list(stacked, path)) {
    fits <- crt_fit_many(model, data, by = "run", estimator = c("mixed-ancova1", "cluster-ancova1"))
    expect_equal(as.integer(fits$group), rep(1:20, each = 2))
    expect_equal(which(fits$status != "ok"), c(1, 2, 13, 14))
    expect_same_fit(fits[15, ], crt_analyze(model, trials[[8]]))
  }
  expect_equal(crt_fit_many(model, stacked, by = "run", where = "run>18")$group, 19:20)
})

test_that("and one in a long table, or with several arms and outcomes", {
  some <- transform(stacked[stacked$run <= 3, ], id = seq_along(y), arm = school %% 3)
  some$school[some$run == 2][1] <- NA
  long <- rbind(transform(some, visit = 0, y = x), transform(some, visit = 1, run = NA))
  fit <- function(data, ...) {
    crt_fit_many(cbind(y, grade) ~ arm + (1 | school), data, by = "run", treated = 1:2, control = 0, ...)
  }
  fits <- fit(long, person = "id", time = "visit", at = 1)
  expect_equal(fits$group, rep(1:3, each = 2, times = 2))
  expect_equal(fits$status == "ok", fits$group != 2)
  expect_same_fit(subset(fits, group != 2), fit(some[some$run != 2, ]))
})

test_that("a fault of every trial, or of none, is an error", {
  expect_error(crt_fit_many(model, lapply(trials, transform, arm = arm + 1)), "`treated = ", class = "crt_ambiguous")
  expect_error(crt_fit_many(y ~ arm + (1 | schol), trials), class = "crt_unknown_name")
  expect_error(crt_fit_many(y ~ arm + log(z) + (1 | school), trials), class = "crt_invalid_formula")
  stacked$run[3] <- NA
  expect_error(crt_fit_many(model, stacked, by = "run"), "row 3: the group 'run' is missing")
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
    fits <- crt_fit_many(adjusted, with_grade(convert))
    expect_match(fits$message[2], "'grade' holds numbers in table 1, but .* in table 2")
    expect_same_fit(fits[1, ], crt_analyze(adjusted, trials[[1]]))
  }
  expect_same_fit(crt_fit_many(adjusted, with_grade(as.character)), crt_fit_many(adjusted, trials[1:2]))
  expect_same_fit(crt_fit_many(adjusted, with_grade(factor), categorical = "grade"),
                  crt_fit_many(adjusted, trials[1:2], categorical = "grade"))
  skip_if_not_installed("haven")
  trials[[2]]$arm <- haven::labelled(trials[[2]]$arm, c(Intervention = 0, Control = 1))
  expect_match(crt_fit_many(model, trials)$message[2], "'arm' has other value labels in table 2 than in table 1")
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
