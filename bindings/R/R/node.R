lb_set_domains <- function(bounder, allowed) {
  flags <- unlist(allowed, use.names = FALSE)
  fits <- is.list(allowed) && identical(lengths(allowed, use.names = FALSE), bounder$sizes)
  if (!fits || !all(vapply(allowed, is.logical, NA)) || anyNA(flags)) {
    refuse("the domains must be a list that has, for each variable, TRUE or FALSE for each value")
  }
  .Call(C_set_domains, bounder$handle, as.raw(flags))
  invisible(bounder)
}

lb_fix <- function(bounder, variable, value) {
  .Call(C_fix_value, bounder$handle, as_variable(bounder, variable), as_value(bounder, variable, value))
  invisible(bounder)
}

lb_remove <- function(bounder, variable, value) {
  .Call(C_remove_value, bounder$handle, as_variable(bounder, variable), as_value(bounder, variable, value))
  invisible(bounder)
}

lb_offer <- function(bounder, assignment) .Call(C_offer, bounder$handle, as_assignment(bounder, assignment))

lb_push <- function(bounder) {
  .Call(C_push_node, bounder$handle)
  invisible(bounder)
}

lb_pop <- function(bounder) {
  .Call(C_pop_node, bounder$handle)
  invisible(bounder)
}

lb_set_cutoff <- function(bounder, cutoff) {
  .Call(C_set_cutoff, bounder$handle, as_costs(cutoff))
  invisible(bounder)
}

lb_set_constant <- function(bounder, cost) {
  .Call(C_set_constant, bounder$handle, as_costs(cost))
  invisible(bounder)
}

lb_set_unary <- function(bounder, variable, costs) {
  .Call(C_set_unary, bounder$handle, as_variable(bounder, variable), as_costs(costs, size_of(bounder, variable)))
  invisible(bounder)
}

lb_set_pairwise <- function(bounder, first, second, costs) {
  table <- as_table(bounder, first, second, costs)
  .Call(C_set_pairwise, bounder$handle, as_variable(bounder, first), as_variable(bounder, second), table)
  invisible(bounder)
}

lb_switch_row <- function(bounder, row, on) {
  .Call(C_switch_row, bounder$handle, as_whole(row, "a row", 1L) - 1L, as_flag(on, "on"))
  invisible(bounder)
}

lb_row_count <- function(bounder) .Call(C_row_count, bounder$handle)
