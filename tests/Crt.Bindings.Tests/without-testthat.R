# Runs the R package's tests, from their folder, on an R for which testthat has not been built yet. The first
# expectation that does not hold stops it. A test ends early where it needs a package that is missing.
library(crtkernels)
held <- 0

expect_true <- function(object, why = deparse1(substitute(object))) {
  if (!isTRUE(object)) stop("An expectation failed: ", toString(why))
  held <<- held + 1
}

expect_false <- function(object) expect_true(isFALSE(object))
expect_identical <- function(object, expected) expect_true(identical(object, expected), all.equal(object, expected))
expect_equal <- function(object, expected, ...) expect_true(why <- all.equal(expected, object, ...), why)
expect_named <- function(object, expected) expect_identical(names(object), expected)
expect_invisible <- function(call) expect_false(withVisible(call)$visible)
expect_output <- function(call, pattern, ...) expect_match(paste(capture.output(call), collapse = "\n"), pattern, ...)

expect_match <- function(object, pattern, ..., all = TRUE) {
  found <- grepl(pattern, object, ...)
  expect_true(any(found) && (!all || base::all(found)), object)
}

expect_error <- function(call, pattern = "", ..., class = "error") {
  failure <- tryCatch(list(call), error = identity)
  expect_true(inherits(failure, class), class)
  expect_match(conditionMessage(failure), pattern, ...)
}

skip_if_not_installed <- function(package) if (!requireNamespace(package, quietly = TRUE)) invokeRestart("skip")

test_that <- function(name, code) {
  message(name)
  test <- as.function(list(substitute(code)), parent.frame())
  withRestarts(test(), skip = function() message("  ends early"))
}

for (helper in list.files(pattern = "^helper")) {
  eval(str2expression(gsub("testthat::", "", readLines(helper), fixed = TRUE)))
}
for (file in list.files(pattern = "^test-")) sys.source(file, new.env())
cat(held, "expectations held\n")
