trial <- transform(draw_trial(), score = y + 20)
coded_rows <- seq(5, 100, 19)
coded <- transform(trial, score = replace(score, coded_rows, 999))
blank <- transform(trial, score = replace(score, coded_rows, NA))
formulas <- c(
  log(score) ~ arm + (1 | school), I(score - x) ~ arm + (1 | school), x ~ arm + log(score) + (1 | school),
  x ~ arm + pmin(score, 21) + I(score > 20) + (1 | school)
)

test_that("codes in `missing` are missing in a term's inputs, and are not said to match nothing", {
  for (formula in formulas) {
    expected <- crt_analyze(formula, blank)
    for (codes in list(999, list(score = 999), "SCORE=999")) {
      fit <- crt_analyze(formula, coded, missing = codes)
      expect_same_fit(fit, expected)
      expect_equal(fit$notes, expected$notes)
    }
  }
  expect_match(crt_analyze(formulas[[1]], blank, missing = list(score = 9))$notes, "nothing in 'score'", all = FALSE)
  expect_match(crt_analyze(formulas[[1]], coded)$notes, "'score' holds 999 in 6 rows", all = FALSE)
  fits <- crt_fit_many(formulas[[1]], list(trial[-1, ], coded), missing = 999)
  expect_same_fit(fits[2, ], crt_analyze(formulas[[1]], blank))
})

test_that("a code for all columns does not take a term's own values", {
  change <- I(grade - 10) ~ arm + (1 | school)
  expect_error(crt_analyze(change, trial, missing = -9), "I(grade - 10)", fixed = TRUE, class = "crt_ambiguous")
  expect_equal(crt_analyze(change, trial, missing = list(grade = -9))$individuals, nrow(trial))
})

test_that("blank text is missing in a term, and an infinity is the term's to deal with", {
  words <- transform(trial, grade = replace(letters[grade], coded_rows, ""), x = replace(x, 1, Inf))
  fit <- crt_analyze(y ~ arm + I(grade == "a") + pmin(x, 1) + (1 | school), words, missing_covariates = "drop")
  expect_equal(fit$individuals, nrow(trial) - length(coded_rows))
})

test_that("SPSS's declared codes are missing in a term's inputs, wherever those come from", {
  skip_if_not_installed("haven")
  coded$score <- haven::labelled_spss(coded$score, c(Refused = 999), na_values = 999)
  for (formula in formulas) expect_same_fit(crt_analyze(formula, coded), crt_analyze(formula, blank))
  outside <- coded$score
  for (formula in c(log(coded$score) ~ arm + (1 | school), log(outside) ~ arm + (1 | school))) {
    expect_same_fit(crt_analyze(formula, trial), crt_analyze(formulas[[1]], blank))
  }
})

test_that("a labelled value in a computation is refused, and each remedy works", {
  skip_if_not_installed("haven")
  labelled <- coded
  labelled$score <- haven::labelled(coded$score, c(Refused = 999))
  labelled$grade <- haven::labelled(coded$grade, c(low = 1, middle = 2, high = 3))
  for (formula in formulas) expect_error(crt_analyze(formula, labelled), "'score'.*'Refused'", class = "crt_ambiguous")
  expect_error(crt_analyze(y ~ factor(grade) + (1 | school), labelled), "'grade'", class = "crt_ambiguous")
  expect_same_fit(crt_analyze(formulas[[1]], labelled, missing = "Refused"), crt_analyze(formulas[[1]], blank))
  by_codes <- log(haven::zap_labels(score)) ~ arm + (1 | school)
  expect_same_fit(crt_analyze(by_codes, labelled), crt_analyze(formulas[[1]], coded))
  for (formula in c(y ~ arm + factor(grade) + (1 | school), y ~ arm + haven::as_factor(grade) + (1 | school))) {
    expect_same_fit(crt_analyze(formula, labelled), crt_analyze(y ~ arm + factor(grade) + (1 | school), trial))
  }
})

test_that("a:b computes each part, and keeps different ids apart", {
  trial <- transform(trial, class = paste0(100 + school, grade), long = 1e15 + school, half = (school - 1) %/% 2)
  trial <- transform(trial, left = paste0("a", strrep(":b", arm)), right = paste0(strrep("b:", 1 - arm), half))
  crossed <- c(
    y ~ arm + x + (1 | arm:substr(class, 1, 3)), y ~ arm + x + (1 | trial$arm:trial$half),
    y ~ arm + x + (1 | arm:long), y ~ arm + x + (1 | (arm:half):arm), y ~ arm + x + (1 | left:right)
  )
  for (formula in crossed) expect_same_fit(crt_analyze(formula, trial), crt_analyze(model, trial))
  expect_same_fit(crt_fit_many(crossed[[1]], list(trial[-1, ], trial))[2, ], crt_analyze(model, trial))
  expect_error(crt_analyze(y ~ arm + (1 | arm:(half / grade)), trial), class = "crt_invalid_formula")
  halves <- y ~ arm + (1 | arm:half)
  expect_error(crt_analyze(halves, transform(trial, half = replace(half, 5, ""))), "row 5: the cluster id 'arm:half'")
  expect_equal(crt_analyze(halves, trial, missing = list(half = 7), where = "arm:half!=NA")$clusters, 14)
})

test_that("a function means the same with its package's name", {
  expect_error(crt_analyze(y ~ arm + stats::offset(x) + (1 | school), trial), "exposure", class = "crt_invalid_formula")
  expect_equal(crt_analyze(base::cbind(y, x) ~ arm + (1 | school), trial)$results$outcome, c("y", "x"))
})
