library(lowbound)

fails <- function(call, words) {
  failure <- tryCatch(call, error = identity)
  inherits(failure, "error") && grepl(words, conditionMessage(failure), fixed = TRUE)
}

# A table on every pair, in either order, with this share of forbidden entries.
random_tables <- function(sizes, forbidden = 0) {
  lapply(utils::combn(length(sizes), 2, sample, simplify = FALSE), function(scope) {
    costs <- matrix(sample(-9:9, prod(sizes[scope]), replace = TRUE), sizes[scope[1]])
    costs[stats::runif(length(costs)) < forbidden] <- Inf
    list(scope = scope, costs = costs)
  })
}

model_of <- function(sizes, tables) {
  model <- lb_model(sizes)
  for (table in tables) lb_add_pairwise(model, table$scope[1], table$scope[2], table$costs)
  model
}

dense_model <- function(variables) {
  set.seed(1)
  model_of(rep(3, variables), random_tables(rep(3, variables)))
}

# A small model, its assignments as the rows of a matrix, and their totals.
specimen <- function(seed) {
  set.seed(seed)
  sizes <- sample(2:3, 5, replace = TRUE)
  tables <- random_tables(sizes, forbidden = seed %% 2 / 20)
  assignments <- unname(as.matrix(expand.grid(lapply(sizes, seq_len))))
  totals <- Reduce(`+`, lapply(tables, function(table) table$costs[assignments[, table$scope]]))
  list(model = model_of(sizes, tables), assignments = assignments, totals = totals)
}
