by_variable <- function(bounder, per_value) {
  variables <- seq_along(bounder$sizes)
  unname(split(per_value, factor(rep.int(variables, bounder$sizes), variables)))
}

lb_bound <- function(bounder) .Call(C_bound, bounder$handle)

lb_live_values <- function(bounder) {
  by_variable(bounder, as.logical(.Call(C_live_values, bounder$handle, sum(bounder$sizes))))
}

lb_twins <- function(bounder, variable, value) {
  value <- as_value(bounder, variable, value)
  as.logical(.Call(C_twins, bounder$handle, as_variable(bounder, variable), value, size_of(bounder, variable)))
}

lb_best_cost <- function(bounder) .Call(C_best_cost, bounder$handle)

lb_best_assignment <- function(bounder) {
  if (is.finite(lb_best_cost(bounder))) .Call(C_best_assignment, bounder$handle, length(bounder$sizes)) + 1L
}

lb_branch <- function(bounder) {
  choice <- .Call(C_branch, bounder$handle) + 1L
  if (choice[1] > 0) list(variable = choice[1], value = choice[2])
}

lb_scores <- function(bounder) .Call(C_scores, bounder$handle, length(bounder$sizes))

lb_probabilities <- function(bounder) by_variable(bounder, .Call(C_probabilities, bounder$handle, sum(bounder$sizes)))

lb_estimate <- function(bounder) .Call(C_estimate, bounder$handle)
