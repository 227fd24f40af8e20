# Calls plot with these settings, except where the user has given others.
open_plot <- function(settings, ...) do.call(plot, utils::modifyList(c(list(x = NA, type = "n"), settings), list(...)))

# One labelled line for each value, from the top down.
plot_intervals <- function(values, ends, reference, axis_label, ...) {
  heights <- rev(seq_along(values))
  margins <- graphics::par("mai")
  margins[2] <- min(max(graphics::strwidth(names(values), "inches")) + 0.4, graphics::par("fin")[1] / 2)
  before <- graphics::par(mai = margins)
  on.exit(graphics::par(before))
  limits <- range(values, ends, reference, finite = TRUE)
  open_plot(list(xlim = limits, ylim = range(heights) + c(-0.5, 0.5), xlab = axis_label, ylab = "", yaxt = "n"), ...)
  graphics::axis(2, heights, names(values), las = 1, tick = FALSE)
  graphics::abline(v = reference, lty = 3)
  graphics::segments(ends[, 1], heights, ends[, 2], heights)
  graphics::points(values, heights, pch = 19)
}

plot.crt_analysis <- function(x, recommended = FALSE, ...) {
  is_ratio <- x$options$scale != "difference"
  quantity <- if (is_ratio) x$options$scale else if (all(is.na(x$results[["ratio"]]))) "difference" else "log ratio"
  label <- sprintf("%s against %s: %s, with %g%% interval", x$treated, x$control, quantity, 100 * x$options$level)
  plot_intervals(coef(x), confint(x, recommended = recommended), as.double(is_ratio), label[1], ...)
  invisible(x)
}

plot.crt_fits <- function(x, recommended = FALSE, ...) {
  rows <- inference_rows(x, recommended, c("estimate", "ciLow", "ciHigh"))
  rows <- rows[order(rows$estimate, na.last = NA), ]
  if (nrow(rows) == 0) {
    refuse("invalid-data", "No trial could be fitted, so there is nothing to draw.")
  }
  ranks <- seq_len(nrow(rows))
  limits <- range(rows$estimate, rows$ciLow, rows$ciHigh, finite = TRUE)
  open_plot(list(xlim = range(ranks), ylim = limits, xlab = "Fits, in order", ylab = "Estimate and interval"), ...)
  graphics::segments(ranks, rows$ciLow, ranks, rows$ciHigh, col = "grey70")
  graphics::points(ranks, rows$estimate, pch = 20, cex = 0.6)
  invisible(x)
}

plot.crt_simulation <- function(x, measure = "robustCoverage", ...) {
  reference <- if (endsWith(measure, "Coverage")) x$options$level else if (measure == "bias") 0
  label <- paste0(measure, ", with 95% Monte Carlo interval")
  plot_intervals(coef(x, measure), confint(x, measure = measure), reference, label, ...)
  invisible(x)
}

plot.crt_power <- function(x, ...) {
  rows <- x$results
  axes <- Filter(function(name) length(unique(rows[[name]])) > 1, setdiff(design_columns(rows), "estimator"))
  if (length(axes) == 0 || !is.null(x[["solve"]])) {
    plot_intervals(coef(x), confint(x), x[["target"]], "Power, with 95% Monte Carlo interval", ...)
  } else {
    plot_power_curves(rows[order(rows[[axes[1]]]), ], axes[1], c("estimator", axes[-1]), ...)
  }
  invisible(x)
}

plot_power_curves <- function(rows, axis, others, ...) {
  labels <- row_labels(rows, others, rows$estimator[1])
  curves <- split(rows, factor(labels, unique(labels)))
  open_plot(list(xlim = range(rows[[axis]], finite = TRUE), ylim = 0:1, xlab = axis, ylab = "Power"), ...)
  styles <- seq_along(curves)
  for (style in styles) {
    curve <- curves[[style]]
    graphics::lines(curve[[axis]], curve$power, type = "b", col = style, lty = style, pch = 20)
    graphics::segments(curve[[axis]], curve$powerLow, curve[[axis]], curve$powerHigh, col = style)
  }
  graphics::legend("bottomright", names(curves), col = styles, lty = styles, bty = "n")
}
