library(testthat)
library(crtkernels)

test_check("crtkernels")
