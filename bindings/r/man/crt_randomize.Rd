\name{crt_randomize}
\alias{crt_randomize}
\title{Allocate clusters to two arms}
\description{
Simple, stratified or constrained randomization, as \code{crt randomize} does it.
}
\usage{
crt_randomize(data, cluster, seed, ...)
}
\arguments{
  \item{data}{A data frame with one row for each cluster, or a file's path.}
  \item{cluster}{The name of the column of ids.}
  \item{seed}{A whole number that decides the allocation. Choose it at random, and record it.}
  \item{\dots}{The command's options, such as \code{strata}, \code{balance}, \code{keep}, \code{pi} and
    \code{save_space}. See \code{crt_options("randomize")}.}
}
\value{
A list of class \code{crt_randomization}, with the fields of the command's JSON. \code{as.data.frame} gives its
\code{assignment}. For a data frame, \code{inputSha256} is the hash of the columns that were used.
}
\examples{
clinics <- data.frame(clinic = LETTERS[1:12], size = c(31, 52, 18, 44, 60, 27, 39, 22, 48, 35, 57, 25))
allocation <- crt_randomize(clinics, "clinic", seed = 48213, balance = "size")
allocation
as.data.frame(allocation)
}
