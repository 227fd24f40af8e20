# What an lme4 user runs for the three mixed models of the TASSH trial. Prints their estimates.
suppressMessages(library(lme4))
trial <- read.csv(commandArgs(TRUE)[1])
trial <- trial[!is.na(trial$SBP_12_Months), ]
x <- scale(as.matrix(trial[c("SBP", "DBP", "Age", "Rural_Urban")]), scale = FALSE)
x[is.na(x)] <- 0
for (model in c("Tx_or_Ctrl", "Tx_or_Ctrl + x", "Tx_or_Ctrl * x")) {
  cat(sprintf("%.17g ", fixef(lmer(paste("SBP_12_Months ~", model, "+ (1 | Site_Number)"), trial, REML = FALSE))[[2]]))
}
