trial <- draw_trial()
adjusted <- y ~ arm + x + grade + (1 | school)
as_categories <- crt_analyze(adjusted, trial, categorical = "grade")

test_that("tibbles, data.tables and lists are data frames", {
  expect_same_fit(crt_analyze(model, as.list(trial)), crt_analyze(model, trial))
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  for (convert in c(tibble::as_tibble, data.table::as.data.table)) {
    table <- convert(trial)
    expect_same_fit(crt_analyze(y ~ arm + x + factor(grade) + (1 | school), table), as_categories)
    expect_named(table, names(trial))
  }
})

test_that("a factor of numbers is categories, and text of numbers is numbers with a note", {
  expect_same_fit(crt_analyze(adjusted, transform(trial, grade = factor(grade, 5:1))), as_categories)
  from_text <- crt_analyze(adjusted, transform(trial, grade = as.character(grade)))
  expect_same_fit(from_text, crt_analyze(adjusted, trial))
  expect_match(from_text$notes, "`categorical = \"grade\"`", all = FALSE)
})

test_that("labels name the arms and make categories, and declared codes are missing", {
  skip_if_not_installed("haven")
  labelled <- trial
  labelled$grade <- haven::labelled(trial$grade, c(low = 1, middle = 2, high = 3))
  labelled$arm <- haven::labelled(1 - trial$arm, c(Intervention = 0, Control = 1))
  expect_same_fit(crt_analyze(adjusted, labelled), as_categories)
  labelled$y <- haven::labelled_spss(c(-9, haven::tagged_na("a"), trial$y[-(1:2)]), c(refused = -9), na_values = -9)
  expect_same_fit(crt_analyze(adjusted, labelled), crt_analyze(adjusted, trial[-(1:2), ], categorical = "grade"))
})

test_that("logicals are 0 and 1, with NA missing", {
  trial$y <- c(NA, trial$y[-1] > 0)
  expect_same_fit(crt_analyze(model, transform(trial, arm = arm == 1)), crt_analyze(model, transform(trial, y = y + 0)))
})

test_that("dates, times and durations are numbers", {
  days <- round(100 * trial$x)
  expected <- crt_analyze(model, transform(trial, x = days))
  dates <- as.Date("2024-01-01") + days
  for (column in list(dates, as.POSIXct(format(dates), tz = "Asia/Tokyo"), as.difftime(days, units = "hours"))) {
    trial$x <- column
    expect_same_fit(crt_analyze(model, trial), expected)
  }
  trial$x <- as.POSIXct(format(dates), tz = "Asia/Tokyo")
  expect_equal(crt_analyze(model, trial, where = "x>=2024-01-05")$individuals, sum(days >= 4))
})

test_that("ids stay apart beyond 2^53, and are one in two encodings", {
  name <- paste0("\u00e9cole ", trial$school)
  mixed <- ifelse(seq_along(name) %% 2 == 0, iconv(name, "UTF-8", "latin1"), name)
  expect_equal(crt_analyze(model, transform(trial, school = mixed))$clusters, 16)
  skip_if_not_installed("bit64")
  trial$school <- bit64::as.integer64("90071992547409920") + trial$school
  expect_equal(crt_analyze(model, trial)$clusters, 16)
})

test_that("different bytes are different ids, whatever their encoding is said to be", {
  odd <- c("\xe9cole", "\xe8cole", "<e9>cole", "\\xE9cole", "\x81", "\x8d", "<81>", "\xe2\x82", "\xe2\x83")
  for (encoding in c("unknown", "UTF-8", "bytes", "latin1")) {
    ids <- c(`Encoding<-`(odd, encoding), "\ufffdcole", letters[1:6])
    as_factor <- structure(trial$school, levels = ids, class = "factor")
    for (column in list(ids[trial$school], as_factor)) {
      expect_same_fit(crt_analyze(model, transform(trial, school = column)), crt_analyze(model, trial))
    }
    expect_identical(as.data.frame(crt_randomize(list(id = ids), "id", seed = 1))$cluster, ids)
    expect_identical(crt_fit_many(model, setNames(rep(list(trial), 16), ids))$group, ids)
    named <- transform(trial, arm = ids[arm + 1], x = replace(x, 1, NA))
    fit <- crt_analyze(model, named, treated = ids[2], missing = list(arm = ids[5]))
    expect_same_fit(fit, crt_analyze(model, transform(trial, x = replace(x, 1, NA))))
  }
})

test_that("data frames are joined as their files are", {
  schools <- data.frame(school = 16:1, size = (1:16)^2, wave = rep(c(TRUE, FALSE), each = 8))
  arms <- list(school = 1:16, arm = rep(0:1, 8))
  formula <- y ~ arm + size + (1 | school)
  expected <- crt_analyze(formula, merge(trial, schools))
  fit <- crt_analyze(formula, trial, join = schools, on = "school")
  expect_same_fit(fit, expected)
  expect_equal(confint(fit, level = 0.9), confint(expected, level = 0.9))
  paths <- tempfile(c("people", "schools"))
  write.csv(trial[names(trial) != "arm"], paths[1], row.names = FALSE)
  write.csv(schools, paths[2], row.names = FALSE)
  expect_same_fit(crt_analyze(formula, paths[1], join = list(arms, paths[2]), on = "school"), expected)
  expect_same_fit(crt_analyze(formula, trial, join = paths[2], on = "school"), expected)
  expect_identical(crt_fit_many(model, trial, by = "wave", join = schools, on = "school")$group, c(FALSE, TRUE))
  power <- function(...) crt_power(formula, ..., effect = 1, clusters = 20, replicates = 50)$results
  expect_equal(power(pilot = trial, join = schools, on = "school"), power(pilot = merge(trial, schools)))
  expect_error(crt_analyze(formula, trial, join = rbind(schools, schools), on = "school"), "table 1 of join, row 17")
  expect_error(crt_analyze(formula, trial, join = 3, on = "school"), "`join` must be a data frame")
})

test_that("a table that another library holds is read through its own method", {
  registerS3method("as.data.frame", "held_table", function(x, ...) x$rows)
  held <- structure(list2env(list(rows = transform(trial, grade = factor(grade)))), class = "held_table")
  expect_same_fit(crt_analyze(adjusted, held), as_categories)
  expect_same_fit(crt_fit_many(adjusted, list(held)), as_categories)
})

test_that("a column that cannot be read matters only if it is used", {
  trial$id <- as.list(trial$x)
  expect_equal(crt_analyze(model, trial)$clusters, 16)
  expect_error(crt_analyze(y ~ arm + id + (1 | school), trial), "'id' is of type list", class = "crt_invalid_data")
  expect_error(crt_analyze(y ~ arm + I(1:3) + (1 | school), trial), "has 3 values", class = "crt_invalid_data")
  trial$x[9] <- Inf
  expect_error(crt_analyze(model, trial), "row 9: 'x' is infinite", class = "crt_invalid_data")
})
