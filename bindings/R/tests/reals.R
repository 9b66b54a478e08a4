source("helpers/common.R")

packed <- function(weights, relation, bound, tolerance = 1e-9) {
  lb_qubo_model(diag(c(5, 6, 3)), maximize = TRUE) |>
    lb_set_row_tolerance(tolerance) |>
    lb_add_row(1:3, 2, weights, relation, bound) |>
    lb_copy()
}
optimum <- function(model) lb_solve_model(model)$cost

# Short decimals are exact, and longer ones have the tolerance.
tenths <- packed(c(0.1, 0.2, 0.25), "<=", 0.3)
thirds <- packed(1 / 3, "==", 1)
stopifnot(
  length(lb_warnings(tenths)) == 0, optimum(tenths) == 11,
  grepl("tolerance of 1e-9", lb_warnings(thirds)), lb_count(thirds, "tolerant_rows") == 1, optimum(thirds) == 14,
  optimum(packed(1 / 3, "==", 1, tolerance = 0)) == -Inf,
  optimum(packed(c(1e300, 1e-300, 1), "<=", 0.5)) == 6,
  optimum(packed(1 / 3, "<=", Inf)) == 14
)

# Products count where both values are taken, under the same rule. The terms are x1 x2, x3 (1 - x2) and x3.
paired <- function(weights, relation, bound, others = c(2, 2, 3)) {
  lb_qubo_model(diag(c(5, 6, 3)), maximize = TRUE) |>
    lb_add_quadratic_row(c(1, 3, 3), 2, others, c(2, 1, 2), weights, relation, bound) |>
    lb_copy()
}
stopifnot(
  optimum(paired(c(4, 3, 2), "<=", 3)) == 9, optimum(paired(c(0.25, 0.1, 0.2), "==", 0.3)) == 8,
  optimum(paired(1 / 3, "==", 1 / 3)) == 11, optimum(paired(2^62, ">=", 2^63)) == 14,
  fails(paired(1, "<=", 1, others = 2), "one length"), fails(paired(1, "<=", 1, others = 2:4), "a variable")
)

# The readers take it too.
text <- c("max", "a + b", "st", "0.333333333333 a + 0.666666666666 b = 1", "bin", "a b", "end")
path <- tempfile(fileext = ".lp")
writeLines(text, path)
stopifnot(
  optimum(lb_read(path)) == 2, optimum(lb_read(path, row_tolerance = 0)) == -Inf,
  optimum(lb_parse(text)) == 2, optimum(lb_parse(text, row_tolerance = 0)) == -Inf
)
