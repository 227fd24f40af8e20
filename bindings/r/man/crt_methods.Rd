\name{crt_methods}
\alias{crt_methods}
\alias{print.crt_result}
\alias{print.crt_fits}
\alias{as.data.frame.crt_result}
\alias{as.data.frame.crt_fits}
\alias{summary.crt_analysis}
\alias{summary.crt_fits}
\alias{summary.crt_simulation}
\alias{summary.crt_power}
\alias{summary.crt_randomization}
\alias{coef.crt_analysis}
\alias{coef.crt_fits}
\alias{coef.crt_simulation}
\alias{coef.crt_power}
\alias{coef.crt_randomization}
\alias{confint.crt_analysis}
\alias{confint.crt_fits}
\alias{confint.crt_simulation}
\alias{confint.crt_power}
\alias{confint.crt_randomization}
\alias{plot.crt_analysis}
\alias{plot.crt_fits}
\alias{plot.crt_simulation}
\alias{plot.crt_power}
\alias{plot.crt_randomization}
\alias{tidy.crt_analysis}
\alias{tidy.crt_fits}
\alias{tidy.crt_simulation}
\alias{tidy.crt_power}
\alias{tidy.crt_randomization}
\title{Methods for the results}
\description{
\code{print} shows the command's tables and notes. \code{as.data.frame} gives the rows, under the names of the command's
CSV. \code{summary} adds an analysis's coefficients, a batch's means, or a simulation's Monte Carlo errors.

For an analysis or a batch, \code{coef}, \code{confint}, \code{plot} and broom's \code{tidy} give the treatment effect.
For a simulation or a power analysis they give measures with their Monte Carlo errors. A randomization refuses
\code{coef}, \code{confint} and \code{plot}.
}
\usage{
\method{as.data.frame}{crt_result}(x, ..., rows = NULL)

\method{confint}{crt_analysis}(object, parm, level = NULL, recommended = FALSE, ...)

\method{plot}{crt_analysis}(x, recommended = FALSE, ...)

\method{print}{crt_fits}(x, n = 10, digits = 4, ...)

\method{coef}{crt_simulation}(object, measure = "bias", ...)

\method{confint}{crt_simulation}(object, parm, level = 0.95, measure = "bias", ...)

\method{plot}{crt_simulation}(x, measure = "robustCoverage", ...)

\method{coef}{crt_power}(object, measure = "power", ...)
}
\arguments{
  \item{object, x}{A result.}
  \item{rows}{Another part of the result to give in place of its main rows, such as \code{"overview"}, \code{"notes"},
    \code{"noteDetails"}, \code{"arms"}, \code{"losses"}, \code{"subgroups"}, \code{"coefficients"} or \code{"balance"}.
    A name that the result lacks is refused, with those that it has.}
  \item{parm}{The rows to give, by name or number.}
  \item{level}{The confidence level; by default the result's own. For another, an analysis is run again, and a batch
    refuses, as it does where its rows are at several levels.}
  \item{recommended}{Whether to give the recommended interval, which is there unless a variance was chosen.}
  \item{n, digits}{How many rows and digits to show.}
  \item{measure}{A column of the results.}
  \item{\dots}{For \code{plot}, arguments of \code{\link[graphics]{plot.default}}. \code{coef}, \code{confint},
    \code{summary} and \code{tidy} refuse any.}
}
\details{
For an analysis or a batch, \code{tidy} gives the interval unless \code{conf.int = FALSE}. It takes \code{conf.level},
\code{recommended}, \code{effects = "fixed"}, and for the binomial and Poisson families \code{exponentiate}.
Its column \code{alternative} says whether a p-value is one-sided. Each \code{subgroup} has a row under the overall
effect, whose row has the \code{interaction.p.value}. A normal interval has \code{df = Inf}.
}
\value{
\code{coef} gives a named vector, \code{confint} a matrix of two columns, and \code{tidy} a tibble.
}
\examples{
trial <- data.frame(school = rep(1:20, each = 15), x = rnorm(300))
trial$arm <- trial$school \%\% 2
trial$y <- 0.4 * trial$arm + trial$x + rnorm(20, sd = 0.3)[trial$school] + rnorm(300)
fit <- crt_analyze(y ~ arm + x + (1 | school), trial, estimator = "all")

coef(fit)
confint(fit, "mixed-ancova1", recommended = TRUE)
plot(fit)
if (requireNamespace("generics", quietly = TRUE)) generics::tidy(fit)
}
