\name{crt_power}
\alias{crt_power}
\title{Find a design's power, or the smallest design with enough}
\description{
Finds power by simulation, from numbers, a scenario or a pilot's data, as \code{crt power} does.
}
\usage{
crt_power(scenario = NULL, ..., pilot = NULL)
}
\arguments{
  \item{scenario}{A built-in scenario's name or a scenario file's path; with \code{pilot}, a formula as for
    \code{\link{crt_analyze}}; or nothing, for a design from numbers.}
  \item{\dots}{The command's options, such as \code{clusters}, \code{cluster_size}, \code{icc}, \code{effect},
    \code{solve} and \code{target}. Vectors make a grid. See \code{crt_options("power")}.}
  \item{pilot}{A data frame, or a file's path, whose clusters are resampled.}
}
\value{
A list of class \code{crt_power}, whose \code{results} has a row for each design and estimator. See \link{crt_methods}.
}
\examples{
grid <- crt_power(clusters = c(20, 30, 40), cluster_size = 20, icc = 0.05, effect = 0.3,
                  replicates = 500)
grid
plot(grid)

crt_power(solve = "clusters", cluster_size = 20, icc = 0.05, effect = 0.3,
          estimator = "mixed-unadjusted", replicates = 1000)
}
