source("helpers/common.R")

# Every partition of six nodes, and some twice.
candidates <- as.matrix(expand.grid(lapply(1:6, seq_len)))
optimum <- function(total, best, parts = Inf) best(apply(candidates[apply(candidates, 1, max) <= parts, ], 1, total))
drawn <- function(weights) {
  upper <- matrix(sample(weights, 36, replace = TRUE), 6) * upper.tri(diag(6))
  upper + t(upper) + diag(c(max(weights), 0, 0, 0, 0, 0))
}

set.seed(1)
for (parts in c(2, 3, Inf)) {
  graph <- drawn(c(-3, -1, 0, 2, 4))
  cut <- function(part) sum(graph[outer(part, part, "!=")]) / 2
  result <- lb_solve_k_cut(graph, parts)
  stopifnot(result$status == "optimal")
  stopifnot(c(result$cost, result$bound, cut(result$assignment)) == optimum(cut, max, parts))
  disagreements <- function(part) cut(part) - sum(pmin(graph, 0)) / 2
  result <- lb_solve_correlation_clustering(graph, parts = parts)
  stopifnot(c(result$cost, result$bound, disagreements(result$assignment)) == optimum(disagreements, min, parts))
}

for (weights in list(0:1, c(0, 0, 2, 7), c(0, 0.1, 1.7))) for (resolution in c(1, 2 / 3, sqrt(2))) {
  graph <- drawn(weights)
  doubled <- graph + diag(diag(graph))
  excess <- doubled - resolution * outer(rowSums(doubled), rowSums(doubled)) / sum(doubled)
  modularity <- function(part) sum(excess[outer(part, part, "==")]) / sum(doubled)
  told <- row <- NULL
  result <- lb_solve_modularity(
    graph, resolution = resolution, improved = function(cost, part) told <<- cost, progress = function(new) row <<- new
  )
  figures <- c(result$cost, result$bound, told, row$cost, modularity(result$assignment))
  stopifnot(result$status == "optimal", result$bound >= result$cost, abs(figures - optimum(modularity, max)) < 1e-10)
}

triangle <- data.frame(from = c("a", "b", "c"), to = c("b", "c", "a"))
model <- unserialize(serialize(lb_parse(c("a b", "b c", "c a"), "edges", parts = Inf), NULL))
stopifnot(
  setequal(lb_solve_k_cut(triangle, 3)$assignment[c("a", "b", "c")], 1:3),
  lb_solve_modularity(triangle, parts = 1)$cost == 0,
  model$sizes == 3, lb_evaluate(model, 1:3) == 3,
  fails(lb_solve_k_cut(triangle, 0), "parts must be"),
  fails(lb_parse(c("2 1", "1 2 1"), "qpbo", parts = 3), "not qpbo"),
  fails(lb_solve_modularity(cbind(triangle, weight = -1)), "negative"),
  fails(lb_solve_modularity(triangle, resolution = NA), "resolution")
)
