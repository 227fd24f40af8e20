\name{crt_simulate}
\alias{crt_simulate}
\title{Measure estimators by simulation}
\description{
Draws many trials from a scenario, and measures each estimator's bias, precision, coverage and power, as
\code{crt simulate} does.
}
\usage{
crt_simulate(scenario, ...)
}
\arguments{
  \item{scenario}{A built-in scenario's name, such as \code{"study1-1"}, or the path of a scenario file.}
  \item{\dots}{The command's options, such as \code{replicates}, \code{seed}, \code{estimator} and \code{variance}.
    Vectors make a grid: \code{clusters = c(20, 40)}, \code{set = list(icc = c(0.01, 0.05))}.
    See \code{crt_options("simulate")}.}
}
\details{
The trials depend only on \code{seed}, not on R's generator or the number of threads. An interrupt stops the run.
}
\value{
A list of class \code{crt_simulation}, whose \code{results} has a row for each design and estimator.
See \link{crt_methods}.
}
\examples{
simulation <- crt_simulate("study1-1", clusters = c(20, 40), replicates = 500)
simulation
plot(simulation)
}
