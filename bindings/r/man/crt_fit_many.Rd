\name{crt_fit_many}
\alias{crt_fit_many}
\title{Analyze many trials in one call}
\description{
Replaces a loop of \code{lmer} calls over simulated trials.
}
\usage{
crt_fit_many(formula, data, by = NULL, ...)
}
\arguments{
  \item{formula}{As for \code{\link{crt_analyze}}. A computed term is computed in each data frame that is given, so with
    \code{by} it sees all the trials together.}
  \item{data}{A list of data frames, one for each trial; or one data frame, with \code{by}.}
  \item{by}{The name of the column that tells trials apart.}
  \item{\dots}{Options, as for \code{\link{crt_analyze}}.}
}
\details{
A trial that is empty, has a bad row or cannot be fitted does not stop the others: its \code{status} gives the cause, and
its \code{message} the reason. The same holds for a data frame in which a column has another type, or other value
labels, than in most; where a column has no values, it has no type. The call is an error only if no trial can be read,
or if the fault is no single trial's, as when a row has no value of \code{by}.

It is fastest where the outcome and the covariates are numbers with none missing, each trial's and each cluster's rows
are together, and the options only choose the estimator, the variance and the interval. The answers are the same either
way. It uses every core unless \code{threads} says otherwise.
}
\value{
A data frame of class \code{crt_fits}, with a row for each trial and estimator, and the notes as the attributes
\code{notes} and \code{noteDetails}, which are as in \link{crt_analyze}.
The column \code{group} holds the trial's name or place in the list, or its value of \code{by}. It has
the columns of \code{crt_analyze}'s results, but for the interval of the ICC, and then \code{treatment}, the first
term's name, and \code{level}, that of the intervals.
See \link{crt_methods}.
}
\examples{
draw <- function() {
  school <- rep(1:20, each = 15)
  arm <- school \%\% 2
  data.frame(school, arm, y = 0.4 * arm + rnorm(20, sd = 0.3)[school] + rnorm(300))
}
fits <- crt_fit_many(y ~ arm + (1 | school), replicate(200, draw(), simplify = FALSE))
summary(fits)
mean(fits$pValue < 0.05)
}
