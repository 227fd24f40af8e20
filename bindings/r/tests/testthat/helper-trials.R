draw_trial <- function(seed = 1, clusters = 16) {
  set.seed(seed)
  school <- rep(seq_len(clusters), sample(6:14, clusters, replace = TRUE))
  arm <- rep(0:1, length.out = clusters)[school]
  x <- rnorm(length(school))
  grade <- sample(1:3, length(school), replace = TRUE)
  y <- 0.5 * arm + x + (grade == 2) + rnorm(clusters, sd = 0.6)[school] + rnorm(length(school))
  data.frame(school, arm, x, grade, y)
}

model <- y ~ arm + x + (1 | school)

numbers_of <- function(fit) unlist(as.data.frame(fit)[c("estimate", "se", "df")])

expect_same_fit <- function(fit, other) testthat::expect_equal(numbers_of(fit), numbers_of(other), tolerance = 1e-9)
