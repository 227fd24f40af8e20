# The methods of a randomization.

summary.crt_randomization <- function(object, ...) {
  refuse_unused(...)
  summary_of(attr(object, "text"), list(), object$noteDetails)
}

tidy.crt_randomization <- function(x, ...) { # nolint: object_name_linter.
  refuse_unused(...)
  as_tidy(as.data.frame(x))
}

refuse_allocation <- function(lack) {
  refuse("invalid-option", "A randomization has ", lack, ". as.data.frame() gives its assignment.")
}

coef.crt_randomization <- function(object, ...) refuse_allocation("no estimates")

confint.crt_randomization <- function(object, parm, level, ...) refuse_allocation("no intervals")

plot.crt_randomization <- function(x, ...) refuse_allocation("no plot")
