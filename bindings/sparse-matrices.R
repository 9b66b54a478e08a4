# Each class of the Matrix package gives the answer of its dense form. This test lies outside the R package, so that
# `R CMD check` needs nothing beyond R itself.
library(lowbound)

set.seed(1)
general <- Matrix::rsparsematrix(8, 8, density = 0.5, rand.x = function(count) sample(-9:9, count, replace = TRUE))
symmetric <- Matrix::forceSymmetric(general)
graphs <- c(symmetric, Matrix::triu(general), lapply(c("nMatrix", "denseMatrix"), methods::as, object = symmetric))
repeated <- Matrix::sparseMatrix(c(1, 1, 2), c(2, 2, 1), x = c(1, 1, 2), repr = "T")

for (x in c(graphs, general, repeated, -Matrix::Diagonal(3), Matrix::Diagonal(3))) {
  dense <- as.matrix(x) + 0
  stopifnot(
    lb_solve_qubo(x, maximize = TRUE)$cost == lb_solve_qubo(dense, maximize = TRUE)$cost,
    lb_solve_ising(NULL, x)$cost == lb_solve_ising(NULL, dense)$cost,
    lb_solve_qap(x, x)$cost == lb_solve_qap(dense, dense)$cost
  )
}
for (x in c(graphs, repeated)) stopifnot(lb_solve_max_cut(x)$cost == lb_solve_max_cut(as.matrix(x))$cost)
