# Fits a logistic model to each trial of a file. Prints the seconds per trial, then each estimate and its SE.
# Usage: Rscript families.R glmer|geeglm FILE
arguments <- commandArgs(TRUE)
rows <- read.csv(arguments[2])
trials <- lapply(split(rows, rows$trial), transform, cluster = factor(cluster))

fit <- if (arguments[1] == "glmer") {
  control <- lme4::glmerControl(optimizer = "nloptwrap", calc.derivs = FALSE, check.conv.singular = "ignore")
  function(trial) {
    model <- lme4::glmer(y ~ A + x + (1 | cluster), trial, binomial, control = control)
    c(lme4::fixef(model)[[2]], sqrt(chol2inv(lme4::getME(model, "RX"))[2, 2]))
  }
} else {
  function(trial) {
    model <- geepack::geeglm(y ~ A + x, binomial, trial, id = cluster, corstr = "exchangeable")
    c(coef(model)[[2]], sqrt(model$geese$vbeta[2, 2]))
  }
}

answers <- lapply(trials, fit)

# The fastest of several short rounds, as for the other contestants.
timed <- head(trials, 5)
seconds <- min(replicate(5, system.time(lapply(timed, fit))[["elapsed"]])) / length(timed)
cat(sprintf("%.17g", c(seconds, unlist(answers))))
