source("helpers/common.R")

# Every one-call function has the optimum of its formula.
is_optimal <- function(result, total, candidates, best) {
  optimum <- best(apply(candidates, 1, total))
  result$status == "optimal" && result$cost == optimum && total(result$assignment) == optimum &&
    best(result$bound, optimum) == result$bound && result$gap < 1e-9
}
as_frame <- function(x) data.frame(from = c(row(x)), to = c(col(x)), weight = c(x))
random_matrix <- function(side, unit) matrix(sample(-9:9, side^2, replace = TRUE) * unit, side)
bits <- as.matrix(expand.grid(rep(list(0:1), 6)))
places <- as.matrix(expand.grid(rep(list(1:5), 4)))
places <- places[apply(places, 1, anyDuplicated) == 0, ]

for (seed in 1:12) {
  set.seed(seed)
  form <- if (seed %% 3) identity else as_frame
  maximize <- seed > 6
  best <- if (maximize) max else min
  Q <- random_matrix(6, if (seed %% 2) 1L else 0.25)
  h <- Q[1, ]
  upper <- Q * upper.tri(Q)
  flows <- Q[1:4, 1:4]
  distances <- random_matrix(5, 1)
  energy <- function(s) sum(h * s, s * Q %*% s)
  cut <- function(x) sum(upper[outer(x, x, "!=")])
  stopifnot(
    is_optimal(lb_solve_qubo(form(Q), maximize = maximize), function(x) c(x %*% Q %*% x), bits, best),
    is_optimal(lb_solve_ising(h, form(Q), maximize = maximize), energy, 2 * bits - 1, best),
    is_optimal(lb_solve_max_cut(form(upper)), cut, bits, max),
    is_optimal(lb_solve_max_cut(upper + t(upper)), cut, bits, max),
    is_optimal(
      lb_solve_qap(form(flows), distances, maximize = maximize), function(p) sum(flows * distances[p, p]), places, best
    )
  )
}

# Names are kept, in callbacks too.
seen <- NULL
couplings <- data.frame(from = "a", to = factor("b"))
result <- lb_solve_ising(c(c = 1, a = -2), couplings, improved = function(cost, assignment) seen <<- assignment)
stopifnot(
  identical(result$assignment, c(a = 1L, b = -1L, c = -1L)), identical(seen, result$assignment),
  capture.output(result) ==
    c("<lowbound result: optimal>", "cost        -4", "bound       -4", "gap         0", "assignment  a=1 b=-1 c=-1"),
  identical(lb_solve_qubo(cbind(x = c(-2, 0), y = c(3, -1)))$assignment, c(x = 1L, y = 0L)),
  lb_solve_qap(1 - diag(3), dist(c(0, 1, 3, 9)))$cost == 12,
  lb_solve_qubo(matrix(c(0, 1, -5, 0), 2, dimnames = list(c("a", "b"), c("b", "a"))))$cost == -5,
  identical(lb_solve_ising(rowsum(c(5, -1), c("b", "a"), reorder = FALSE), couplings)$assignment, c(a = 1L, b = -1L)),
  lb_solve_ising(NULL, couplings)$cost == -1, lb_solve_max_cut(dist(c(0, 1, 3)))$cost == 5,
  lb_solve_max_cut(diag(3) == 0)$cost == 2,
  lb_solve_qubo(matrix(0, 0, 0))$cost == 0
)

# A limit leaves a bound and a gap, and an infeasible model no assignment.
result <- lb_solve_qubo(random_matrix(150, 1), nodes = 1e0)
nothing <- lb_solve_model(lb_model(2) |> lb_add_constant(Inf))
stopifnot(
  result$status == "limit", result$gap == (result$cost - result$bound) / -result$bound, result$gap > 0,
  nchar(format(result)) < 80, nothing$status == "infeasible", is.null(nothing$assignment),
  format(nothing)[5] == "assignment  none"
)

stopifnot(
  fails(lb_solve_qubo(matrix(1, 2, 3)), "Q must be a square matrix"),
  fails(lb_solve_qubo(rbind(c(0, 1), c(NA, 0))), "Q[2, 1] is NA"),
  fails(lb_solve_qubo(as.data.frame(diag(3))), "as.matrix"),
  fails(lb_solve_qubo(data.frame(from = 0, to = 1)), "whole numbers from 1"),
  fails(lb_solve_max_cut(matrix(1, 2, 2, dimnames = list(c("a", "b"), c("b", "c")))), "the same names"),
  fails(lb_solve_max_cut(data.frame(from = "100000", to = 1e5)), "both be names"),
  fails(lb_solve_max_cut(data.frame(from = 1, to = 2, w = 3)), "none is called `weight`"),
  fails(lb_solve_ising(c(`2` = 1, `1` = 0), data.frame(from = 1, to = 2)), "h has names"),
  fails(lb_solve_ising(c(1, 0), couplings), "h needs names"),
  fails(lb_solve_ising(diag(2), diag(4)), "h must be a vector"),
  fails(lb_solve_qubo(cbind(from = c(1, 2, 1), to = c(2, 3, 3), weight = 1)), "or a data frame"),
  fails(lb_solve_qap(diag(2), data.frame(from = 1:3, to = c(2, 3, 1), weight = 1)), "distances must be a square"),
  fails(lb_solve_model(diag(2)), "expected a model"),
  fails(lb_solve_max_cut(diag(2), maximize = FALSE), "option `maximize`"),
  fails(lb_solve_ising(1:3, diag(2)), "h has 3 fields"),
  fails(lb_solve_max_cut(rbind(c(0, 1), c(2, 0))), "symmetric or triangular"),
  fails(lb_solve_qap(diag(3), diag(2)), "only 2 locations"),
  fails(lb_solve_qubo(diag(2), time = 1), "no option `time`")
)
