# Fits many small, awkward trials with crt and with glmmTMB, and fails if crt converges to a lower likelihood.
#   Rscript perf/Comparisons/likelihoods.R path/to/crt TRIALS [CACHE]
# CACHE is a file that keeps glmmTMB's answers, which take nearly all of the time.
suppressMessages(library(glmmTMB))
arguments <- commandArgs(TRUE)
count <- as.integer(arguments[2])
cache <- if (length(arguments) > 2) arguments[3] else tempfile()
rounding <- 1e-6

# glmmTMB times each fit, and the garbage collection that comes before a timing is most of a small fit's cost.
timer <- system.time
formals(timer)$gcFirst <- FALSE
unlockBinding("system.time", baseenv())
assign("system.time", timer, baseenv())

# Few clusters, uneven sizes, rare events, large tau, and slopes that differ within and between clusters.
draw <- function(number) {
  set.seed(number)
  family <- if (number %% 3 == 0) "poisson" else "binomial"
  m <- sample(c(6, 8, 12, 20), 1)
  id <- rep(seq_len(m), pmin(60, ceiling(sample(c(4, 10), 1) * exp(sample(c(0, 0.5, 1.2), 1) * rnorm(m)))))
  between <- sample(c(0, 1, 3), 1) * rnorm(m)[id]
  within <- rnorm(length(id))
  arm <- id %% 2
  eta <- sample(c(-2, -1, 0), 1) + 0.5 * arm + sample(c(0, 0.3, 1, 1.5), 1) * rnorm(m)[id] + 0.5 * within + runif(1, -0.5, 0.5) * between
  y <- if (family == "poisson") rpois(length(id), exp(pmin(eta, 6))) else rbinom(length(id), 1, plogis(eta))
  data.frame(trial = number, family, id, arm, x = round(between + within, 3), y)
}

trials <- lapply(seq_len(count), draw)
known <- if (file.exists(cache)) read.table(cache)[[1]] else integer()
for (d in trials[setdiff(seq_len(count), known)]) {
  fit <- try(suppressWarnings(glmmTMB(y ~ arm + x + (1 | id), d, d$family[1], se = FALSE)), silent = TRUE)
  cat(d$trial[1], sprintf("%.10f", if (inherits(fit, "try-error")) NA else -fit$fit$objective), "\n", file = cache, append = TRUE)
}

rows <- do.call(rbind, trials)
ours <- do.call(rbind, lapply(split(rows, rows$family), function(d) {
  file <- tempfile(fileext = ".csv")
  write.csv(d, file, row.names = FALSE)
  options <- "--by trial --cluster id --treatment arm --outcome y --covariates x --variance model --format csv"
  text <- system2(arguments[1], c("analyze", file, "--family", d$family[1], options), stdout = TRUE, stderr = FALSE)
  read.csv(text = text)[c("group", "status", "logLik", "tau2")]
}))

theirs <- read.table(cache)
ours$gain <- ours$logLik - theirs[[2]][match(ours$group, theirs[[1]])]
compared <- ours[ours$status == "ok" & !is.na(ours$gain), ]
print(table(ours$status))
cat(nrow(compared), "compared;", sum(compared$gain > 1e-3), "higher by over 0.001;", sum(compared$gain < -rounding), "lower;",
    "the lowest differs by", format(min(compared$gain), digits = 2), "\n")
if (any(compared$gain < -rounding)) print(compared[compared$gain < -rounding, ])
quit(status = nrow(compared) < count / 2 || any(compared$gain < -rounding))
