test_that("a simulation runs a grid, whatever the threads", {
  run <- function(threads) crt_simulate("study1-1", clusters = c(20, 30), replicates = 300, threads = threads)
  simulation <- run(1)
  expect_identical(simulation$results, run(2)$results)
  expect_equal(unique(simulation$results$clusters), c(20, 30))
  expect_true(all(abs(coef(simulation)) < 4 * simulation$results$biasMcse))
  expect_equal(rowMeans(confint(simulation)), coef(simulation))
  expect_output(print(summary(simulation)), "robustCoverage")
  expect_error(crt_simulate("study1"), class = "crt_unknown_name")
  pdf(NULL)
  on.exit(dev.off())
  expect_invisible(plot(simulation))
})

test_that("the power of a test on cluster means is the t test's", {
  power <- crt_power(clusters = c(20, 30), cluster_size = 20, icc = 0.05, effect = 0.3,
                     estimator = "cluster-unadjusted", variance = "cr2", replicates = 4000)
  exact <- power.t.test(n = c(10, 15), delta = 0.3, sd = sqrt(0.05 + 0.95 / 20))$power
  expect_true(all(abs(coef(power) - exact) < 4 * power$results$powerMcse))
  expect_equal(rownames(confint(power)), c("clusters 20", "clusters 30"))
  pdf(NULL)
  on.exit(dev.off())
  expect_invisible(plot(power))
  skip_if_not_installed("broom")
  expect_equal(subset(broom::tidy(power), term == "power")$estimate, power$results$power)
})

test_that("a pilot's data frame gives what its file does", {
  path <- tempfile(fileext = ".csv")
  write.csv(round(draw_trial(), 4), path, row.names = FALSE)
  run <- function(pilot) crt_power(model, pilot = pilot, effect = 0.5, clusters = 20, replicates = 200)$results
  expect_equal(run(read.csv(path)), run(path))
})

test_that("randomization follows the seed, and its hash the data", {
  clinics <- data.frame(clinic = 1:10, size = c(31, 52, 18, 44, 60, 27, 39, 22, 48, 35))
  drawn <- crt_randomize(clinics, "clinic", seed = 7, balance = "size")
  expect_identical(as.data.frame(drawn)$cluster, 1:10)
  expect_equal(c(drawn$allocations, sum(drawn$assignment$treated)), c(choose(10, 5), 5))
  expect_identical(crt_randomize(clinics, "clinic", seed = 7, balance = "size"), drawn)
  for (method in c(coef, confint, plot)) expect_error(method(drawn), "A randomization has no", class = "crt_error")
  clinics$size[1] <- 32
  expect_false(crt_randomize(clinics, "clinic", seed = 7, balance = "size")$inputSha256 == drawn$inputSha256)
  expect_error(crt_randomize(clinics, "clinic"), "seed", class = "crt_invalid_option")
})
