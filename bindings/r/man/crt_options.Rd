\name{crt_options}
\alias{crt_options}
\title{List a function's options}
\description{
The options come from the native library, so this list is always that of the version installed.
}
\usage{
crt_options(of = "analyze")
}
\arguments{
  \item{of}{\code{"analyze"}, \code{"fit_many"}, \code{"simulate"}, \code{"power"} or \code{"randomize"}.}
}
\value{
A data frame with each \code{option}, the form of its \code{value}, and its \code{description}.
}
\examples{
crt_options("power")[c("option", "value")]
}
