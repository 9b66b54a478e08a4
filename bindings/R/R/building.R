lb_add_variables <- function(model, sizes) {
  if (!are_whole(sizes, 1L)) refuse("sizes must be whole numbers from 1")
  .Call(C_model_add_variables, model$handle, as.integer(sizes))
  model$sizes <- c(model$sizes, as.integer(sizes))
  invisible(model)
}

lb_add_constant <- function(model, cost) {
  .Call(C_model_add_constant, model$handle, as_costs(cost))
  invisible(model)
}

lb_add_unary <- function(model, variable, costs) {
  .Call(C_model_add_unary, model$handle, as_variable(model, variable), as_costs(costs, size_of(model, variable)))
  invisible(model)
}

lb_add_unaries <- function(model, costs) {
  if (length(dim(costs)) > 1) {
    shape <- dim(costs)
    values <- shape[length(shape)]
    if (any(model$sizes != values)) {
      refuse("the costs are ", paste(shape, collapse = " x "), ", whose last dimension is not each variable's values")
    }
    costs <- t(matrix(costs, ncol = values))
  }
  # The library names the place of an NA.
  if (!is.numeric(costs)) refuse("the costs must be numbers")
  .Call(C_model_add_unaries, model$handle, as.double(costs))
  invisible(model)
}

lb_add_pairwise <- function(model, first, second, costs) {
  table <- as_table(model, first, second, costs)
  .Call(C_model_add_pairwise, model$handle, as_variable(model, first), as_variable(model, second), table)
  invisible(model)
}

lb_add_potts <- function(model, first, second, same, different) {
  .Call(
    C_model_add_potts, model$handle, as_variable(model, first), as_variable(model, second),
    as_costs(same), as_costs(different)
  )
  invisible(model)
}

lb_add_sparse <- function(model, first, second, tuples, costs, default = 0) {
  pair <- c(as_variable(model, first), as_variable(model, second))
  values <- as_tuples(model, c(first, second), tuples)
  costs <- as_costs(recycled(costs, ncol(values)), ncol(values))
  .Call(C_model_add_sparse, model$handle, pair, as_costs(default), values[1, ], values[2, ], costs)
  invisible(model)
}

lb_share_table <- function(model, costs) {
  if (!is.matrix(costs)) refuse("a shared table must be a matrix")
  .Call(C_model_share_table, model$handle, dim(costs), as_costs(t(costs), length(costs))) + 1L
}

lb_add_shared <- function(model, first, second, table) {
  .Call(C_model_add_shared, model$handle, as_variable(model, first), as_variable(model, second), as_shared(table))
  invisible(model)
}

lb_add_terms <- function(model, table, first, second, weights = 1) {
  if (length(first) != length(second)) refuse("first and second must have one length")
  weights <- as_costs(recycled(weights, length(first)), length(first))
  .Call(
    C_model_add_terms, model$handle, as_shared(table), as_variables(model, first), as_variables(model, second), weights
  )
  invisible(model)
}

lb_add_function <- function(model, variables, costs) {
  scope <- as_variables(model, variables)
  shape <- model$sizes[variables]
  if (length(shape) > 1 && !identical(as.vector(dim(costs)), shape)) {
    refuse("the costs must be a ", paste(shape, collapse = " x "), " array")
  }
  # In the library's tables the last variable changes fastest, and in R's the first.
  .Call(C_model_add_function, model$handle, rev(scope), as_costs(costs, prod(shape)))
  invisible(model)
}

lb_add_tuples <- function(model, variables, tuples, costs, default = 0) {
  scope <- as_variables(model, variables)
  values <- as_tuples(model, variables, tuples)
  costs <- as_costs(recycled(costs, ncol(values)), ncol(values))
  .Call(C_model_add_tuples, model$handle, scope, as_costs(default), values, costs)
  invisible(model)
}

# In the order of the header's codes, which never change.
relations <- c("<=", ">=", "==")

as_relation <- function(relation) {
  if (!as_text(relation) %in% relations) refuse("the relation must be one of ", toString(relations))
  match(relation, relations)
}

lb_add_row <- function(model, variables, values, coefficients, relation, bound) {
  scope <- as_variables(model, variables)
  values <- as_values(model, variables, recycled(values, length(scope)))
  coefficients <- as_costs(recycled(coefficients, length(scope)), length(scope))
  if (inherits(model, "lowbound_bounder")) {
    .Call(C_bounder_add_row, model$handle, scope, values, coefficients, as_relation(relation), as_costs(bound))
  } else {
    .Call(C_model_add_row, model$handle, scope, values, coefficients, as_relation(relation), as_costs(bound))
  }
  invisible(model)
}

lb_add_quadratic_row <- function(model, variables, values, other_variables, other_values, coefficients, relation,
                                 bound) {
  count <- length(variables)
  if (length(other_variables) != count) refuse("variables and other_variables must have one length")
  indices <- c(
    as_variables(model, variables), as_values(model, variables, recycled(values, count)),
    as_variables(model, other_variables), as_values(model, other_variables, recycled(other_values, count))
  )
  coefficients <- as_costs(recycled(coefficients, count), count)
  .Call(C_model_add_quadratic_row, model$handle, indices, coefficients, as_relation(relation), as_costs(bound))
  invisible(model)
}

lb_set_row_tolerance <- function(model, tolerance) {
  .Call(C_model_set_row_tolerance, model$handle, as_costs(tolerance))
  invisible(model)
}

lb_add_all_different <- function(model, variables) {
  .Call(C_model_add_all_different, model$handle, as_variables(model, variables))
  invisible(model)
}
