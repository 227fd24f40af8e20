# NAME=VALUE for each value of each option. The library knows which options there are.
arguments_of <- function(options) {
  if (length(options) > 0 && (is.null(names(options)) || !all(nzchar(names(options))))) {
    refuse("invalid-option", "Every option needs its name, as in `variance = \"cr2\"`.")
  }
  given <- !vapply(options, is.null, NA)
  as.character(unlist(Map(argument_of, names(options)[given], options[given]), use.names = FALSE))
}

# Only `set` and `missing` say something by names: set = list(icc = c(0.01, 0.05)) is --set icc=0.01,0.05.
argument_of <- function(name, value) {
  if (length(value) == 0) {
    value <- ""
  } else if (name %in% c("set", "missing") && !is.null(names(value))) {
    lists <- vapply(as.list(value), function(own) paste(escape(words_of(own, name)), collapse = ","), "")
    value <- ifelse(nzchar(names(value)), paste0(escape(names(value)), "=", lists), lists)
  }
  paste0(name, "=", words_of(value, name))
}

# Text stays in bytes, since R cannot search or paste what is not valid in its encoding.
escape <- function(text) `Encoding<-`(gsub(",", "\\,", .Call(c_bytes, text), fixed = TRUE, useBytes = TRUE), "bytes")

words_of <- function(value, name) {
  if (!is.atomic(value) || anyNA(value)) {
    refuse("invalid-option", "`", name, "` takes numbers or text, with no NA.")
  }
  if (!is.numeric(value)) {
    return(.Call(c_bytes, as.character(value)))
  }
  value <- as.double(value)
  ifelse(value == round(value) & abs(value) < 2^63, sprintf("%.0f", value), sprintf("%.15g", value))
}
