# A loop of lmer calls, and the one call that replaces it.
# Run from this folder: Rscript replace-lmer.R PATH/TO/libcrt.so [REPLICATES]
suppressMessages(library(lme4))
source("crt.R")
arguments <- commandArgs(TRUE)
crt_load(arguments[1])
replicates <- if (length(arguments) > 1) as.integer(arguments[2]) else 500

set.seed(1)
trials <- do.call(rbind, lapply(seq_len(replicates), function(replicate) {
  cluster <- rep(1:40, sample(10:30, 40, replace = TRUE))
  arm <- sample(rep(0:1, 20))[cluster]
  x <- rnorm(length(cluster))
  data.frame(replicate, cluster, arm, x, y = 0.3 * arm + 0.5 * x + rnorm(40, sd = 0.3)[cluster] + rnorm(length(cluster)))
}))

loop_time <- system.time(looped <- sapply(split(trials, trials$replicate), function(trial) {
  fit <- suppressMessages(lmer(y ~ arm + x + (1 | cluster), trial))
  coef(summary(fit))["arm", 1:2]
}))[["elapsed"]]

one_call <- function() crt_fit(trials, "cluster", "arm", "y", "x", by = "replicate", variance = "model", reml = TRUE, threads = 1)
batch <- one_call()
call_time <- system.time(for (again in 1:10) one_call())[["elapsed"]] / 10

difference <- max(abs(batch$estimate - looped[1, ]) / batch$se, abs(batch$se / looped[2, ] - 1))
stopifnot(difference < 1e-4)
cat(sprintf("%d trials: lmer %.2f s, crt_fit %.4f s, %.0f times faster. Same answers, to %.0e of an SE.\n",
            replicates, loop_time, call_time, loop_time / call_time, difference))
