# Times a loop of lmer calls and crt_fit_many on the same 500 trials of 40 clusters, and checks that they agree.
# Prints the seconds for all the trials: lmer's, then crt_fit_many's with a by column, with a list,
# on all cores, and with lost outcomes.
# Usage: Rscript fit-many.R [LIBRARY [TRIALS_FOR_LMER]]
arguments <- commandArgs(TRUE)
library(crtkernels, lib.loc = if (length(arguments) > 0) arguments[1])
suppressMessages(library(lme4))

set.seed(1)
trials <- lapply(1:500, function(replicate) {
  cluster <- rep(1:40, sample(10:30, 40, replace = TRUE))
  arm <- sample(rep(0:1, 20))[cluster]
  x <- rnorm(length(cluster))
  data.frame(replicate, cluster, arm, x, y = 0.3 * arm + 0.5 * x + rnorm(40, sd = 0.3)[cluster] + rnorm(length(cluster)))
})
stacked <- do.call(rbind, trials)
incomplete <- transform(stacked, y = replace(y, runif(length(y)) < 0.1, NA))
model <- y ~ arm + x + (1 | cluster)

loop <- function(some) sapply(some, function(trial) coef(summary(suppressMessages(lmer(model, trial))))["arm", 1:2])
batch <- function(data, ..., threads = 1) crt_fit_many(model, data, ..., variance = "model", reml = TRUE, threads = threads)
seconds <- function(work) {
  start <- Sys.time()
  force(work)
  as.double(Sys.time() - start, units = "secs")
}

looped <- loop(trials[1:20])
for (fits in list(batch(trials)[1:20, ], batch(stacked, by = "replicate")[1:20, ])) {
  stopifnot(abs(fits$estimate - looped[1, ]) / fits$se < 1e-4, abs(fits$se / looped[2, ] - 1) < 1e-4)
}

# They take turns, so that a busy spell falls on all. Each is given its median round, which is the mean of several calls.
mean_seconds <- function(times, ...) seconds(for (again in seq_len(times)) batch(...)) / times
shares <- split(trials, rep(1:25, each = 20))[seq_len(if (length(arguments) > 1) as.integer(arguments[2]) / 20 else 25)]
rounds <- sapply(shares, function(some) {
  c(
    seconds(loop(some)) * length(trials) / length(some),
    mean_seconds(10, stacked, by = "replicate"),
    mean_seconds(10, trials),
    mean_seconds(10, stacked, by = "replicate", threads = NULL),
    mean_seconds(10, incomplete, by = "replicate")
  )
})
cat(apply(rounds, 1, median))
