wrap_model <- function(handle) {
  model <- list(handle = handle, sizes = .Call(C_model_sizes, handle), maximizes = .Call(C_model_maximizes, handle))
  structure(model, class = "lowbound_model")
}

lb_model <- function(sizes) {
  if (!are_whole(sizes, 1L)) refuse("sizes must be whole numbers from 1")
  wrap_model(.Call(C_model_new, as.integer(sizes)))
}

lb_read <- function(path, format = NULL, evidence = NULL) {
  if (!is.null(format)) format <- as_text(format)
  if (!is.null(evidence)) evidence <- path.expand(as_text(evidence))
  wrap_model(.Call(C_model_read, path.expand(as_text(path)), format, evidence))
}

lb_add_constant <- function(model, cost) {
  .Call(C_model_add_constant, model$handle, as_costs(cost))
  invisible(model)
}

lb_add_unary <- function(model, variable, costs) {
  .Call(C_model_add_unary, model$handle, as_variable(model, variable), as_costs(costs, size_of(model, variable)))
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

lb_evaluate <- function(model, assignment) {
  if (length(assignment) != length(model$sizes) || !are_whole(assignment, 1L, model$sizes)) {
    refuse("an assignment must hold one value of each variable, counted from 1")
  }
  .Call(C_model_evaluate, model$handle, as.integer(assignment) - 1L)
}

print.lowbound_model <- function(x, ...) {
  goal <- if (x$maximizes) "maximised" else "minimised"
  cat("<lowbound model: ", length(x$sizes), " variables, ", sum(x$sizes), " values, ", goal, ">\n", sep = "")
  invisible(x)
}
