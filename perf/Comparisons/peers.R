# Fits mixed models by ML to each trial of a file. Prints the seconds per trial, then each estimate and model-based
# SE. Usage: Rscript peers.R lme4|nlme FILE ESTIMATOR...
arguments <- commandArgs(TRUE)
rows <- read.csv(arguments[2])
covariates <- names(rows)[-(1:4)]
trials <- lapply(split(rows, rows$trial), function(trial) {
  trial[covariates] <- scale(trial[covariates], scale = FALSE)
  transform(trial, cluster = factor(cluster))
})
adjusted <- paste(covariates, collapse = " + ")
models <- c("mixed-unadjusted" = "y ~ A", "mixed-ancova1" = paste("y ~ A +", adjusted), "mixed-ancova2" = sprintf("y ~ A * (%s)", adjusted))

# Each package is spared the checks and the derivatives that a simulation does not need.
fitter <- if (arguments[1] == "lme4") {
  control <- lme4::lmerControl(calc.derivs = FALSE, check.conv.singular = "ignore", check.rankX = "ignore", check.scaleX = "ignore")
  function(model) {
    formula <- as.formula(paste(model, "+ (1 | cluster)"))
    function(trial) {
      fit <- lme4::lmer(formula, trial, REML = FALSE, control = control)
      c(lme4::fixef(fit)[[2]], sigma(fit) * sqrt(chol2inv(lme4::getME(fit, "RX"))[2, 2]))
    }
  }
} else {
  control <- nlme::lmeControl(apVar = FALSE, returnObject = TRUE)
  function(model) {
    formula <- as.formula(model)
    function(trial) {
      fit <- nlme::lme(formula, trial, random = ~ 1 | cluster, method = "ML", control = control)
      c(nlme::fixef(fit)[[2]], sqrt(fit$varFix[2, 2]))
    }
  }
}

fits <- lapply(models[arguments[-(1:2)]], fitter)
fit_all <- function(trials) lapply(trials, function(trial) lapply(fits, function(fit) fit(trial)))
answers <- fit_all(trials)

# The fastest of many short rounds, as for the other contestants: a few long ones would charge a busy spell to R alone.
timed <- head(trials, 5)
seconds <- min(replicate(10, system.time(fit_all(timed))[["elapsed"]])) / length(timed)
cat(sprintf("%.17g", c(seconds, unlist(answers))))
