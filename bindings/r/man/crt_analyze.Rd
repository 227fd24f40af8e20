\name{crt_analyze}
\alias{crt_analyze}
\title{Estimate the treatment effect in a cluster-randomized trial}
\description{
Fits mixed-model ANCOVA, or another estimator, with the options, data rules and results of \code{crt analyze}.
}
\usage{
crt_analyze(formula, data, ...)
}
\arguments{
  \item{formula}{\code{outcome ~ treatment + covariates + (1 | cluster)}. The first term is the treatment. A term may be
    computed, as \code{log(x)}, \code{factor(site)} and \code{poly(age, 2)} are. \code{cbind(a, b)} on the left gives
    two outcomes, or with \code{family = "binomial"} the events and the non-events. \code{(1 | a:b)} makes a cluster
    of each combination.}
  \item{data}{A data frame, tibble, data.table or named list of columns; or the path of a CSV, Excel or Stata file.}
  \item{\dots}{The command's options, with underscores for dashes, such as \code{variance = "cr2"},
    \code{estimator = c("mixed-unadjusted", "mixed-ancova1")}, \code{reml = TRUE}, \code{strata = "region"},
    \code{treated = "B"} or \code{missing = list(age = c(98, 99))}. \code{\link{crt_options}} lists them all.
    \code{join} takes a data frame, a path, or a list of them.}
}
\details{
The default is maximum likelihood with a robust standard error. \code{reml = TRUE, variance = "model"} gives what
\code{lmer} does.

A row without an outcome is dropped, and a missing covariate gets its mean, or a level of its own, unless
\code{missing_covariates} says otherwise. A missing cluster or treatment is refused. The order of a factor's levels does
not say which arm is treated: unless the arms are 0 and 1, logical or plainly named, give \code{treated}.

Factors and logical columns are categories. Text is read as a file's would be, so text that holds only numbers is
numbers. Dates count days, and durations minutes. haven's value labels are read as those of a Stata file are. The notes
say whatever was assumed.

A term is computed after whatever is missing in its variables has become \code{NA}: blank text, SPSS's declared values
and the codes in \code{missing}. A term that computes with a labelled value is refused, unless it is an id or a
covariate \code{factor(x)}: declare the value missing, or write \code{haven::as_factor(x)} or
\code{haven::zap_labels(x)}. So is a term that gives a value which \code{missing} names for all columns: name the
code's column.
}
\section{Conditions}{
A refusal is an error of class \code{crt_error}, and of a class for its cause, such as \code{crt_invalid_option},
\code{crt_invalid_formula}, \code{crt_invalid_data}, \code{crt_unknown_name}, \code{crt_ambiguous},
\code{crt_one_arm} or \code{crt_too_few_clusters}. Its field \code{cause} holds the command's name for the cause.
}
\value{
A list of class \code{crt_analysis}, with the fields of the command's JSON. \code{results} is a data frame with a row
for each estimator, \code{notes} is a character vector, and \code{document} is the JSON itself, as nested lists.
\code{noteDetails} is a data frame of the same notes, with warnings first: each has a \code{code} that stays the same
between releases, a \code{severity} (\code{"warning"} or \code{"info"}) and its \code{text}.
See \link{crt_methods}.
}
\examples{
trial <- data.frame(school = rep(1:20, each = 15), x = rnorm(300))
trial$arm <- trial$school \%\% 2
trial$y <- 0.4 * trial$arm + trial$x + rnorm(20, sd = 0.3)[trial$school] + rnorm(300)

crt_analyze(y ~ arm + x + (1 | school), trial)
crt_analyze(y ~ arm + x + (1 | school), trial, estimator = "all", variance = "cr2")

tryCatch(
  crt_analyze(y ~ arm + (1 | school), trial[trial$arm == 1, ]),
  crt_one_arm = conditionMessage
)
}
