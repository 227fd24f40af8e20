test_that("children of mclapply work after their parent has", {
  expected <- lapply(1:2, function(seed) crt_simulate("study1-1", replicates = 200, seed = seed)$results)
  run <- function(seed) crt_simulate("study1-1", replicates = 200, seed = seed)$results
  expect_identical(parallel::mclapply(1:2, run, mc.cores = 2), expected)
})

test_that("an interrupt stops a long run, and the next one works", {
  system(paste("(sleep 1; kill -INT", Sys.getpid(), ")"), wait = FALSE)
  ended <- tryCatch(crt_simulate("study1-1", replicates = 2e9), interrupt = function(condition) "interrupted")
  expect_equal(ended, "interrupted")
  expect_equal(crt_analyze(model, draw_trial())$clusters, 16)
})
