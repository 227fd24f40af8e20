# Constrained randomization by matrix algebra: Rscript allocations.R FILE, where FILE has a column for each covariate.
# Prints the seconds, the allocations kept, the cutoff, and the most often that a pair of clusters shares an arm.
x <- scale(as.matrix(read.csv(commandArgs(TRUE)[1])))
m <- nrow(x)

# Every way to treat k of the clusters, a row each. Pascal's rule on whole matrices is far faster than combn.
allocations <- function(m, k) {
  ways <- list(matrix(0, 1, 0))
  for (n in 1:m) {
    ways <- lapply(0:min(n, k), function(treated) {
      if (treated < k - (m - n)) return(NULL)
      rbind(if (treated < n) cbind(ways[[treated + 1]], 0), if (treated > 0) cbind(ways[[treated]], 1))
    })
  }
  ways[[k + 1]]
}

seconds <- system.time({
  arms <- allocations(m, m / 2)
  scores <- rowSums((arms %*% x)^2)
  last <- ceiling(length(scores) / 10)
  cutoff <- sort(scores, partial = last)[last]
  kept <- arms[scores <= cutoff + 1e-10, ]
  together <- (crossprod(kept) + crossprod(1 - kept)) / nrow(kept)
  drawn <- kept[sample(nrow(kept), 1), ]
})[["elapsed"]]
cat(sprintf("%.17g", c(seconds, nrow(kept), cutoff, max(together[upper.tri(together)]))), "\n")
