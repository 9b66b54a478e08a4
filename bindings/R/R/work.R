# In the order of the header's codes, which never change.
outcomes <- c("pruned", "branch", "optimal", "infeasible", "converged", "target", "limit")

# In the order that the C code takes.
callbacks <- function(stop, improved, progress, found = NULL) {
  report <- if (!is.null(as_callback(progress))) {
    function(numbers, cause) {
      progress(structure(c(as.list(numbers), cause), names = c("seconds", "bound", "cost", "gap", "nodes", "cause")))
    }
  }
  list(as_callback(stop), as_callback(improved), report, found)
}

lb_run <- function(bounder, stop = NULL, progress = NULL) {
  outcomes[.Call(C_run_node, bounder$handle, callbacks(stop, NULL, progress))]
}

lb_sweep <- function(bounder, count, stop = NULL, progress = NULL) {
  outcomes[.Call(C_sweep_node, bounder$handle, as_whole(count, "the count", 0L), callbacks(stop, NULL, progress))]
}

lb_round <- function(bounder, stop = NULL, progress = NULL) {
  .Call(C_round_node, bounder$handle, callbacks(stop, NULL, progress))
  invisible(bounder)
}

lb_solve <- function(bounder, stop = NULL, improved = NULL, progress = NULL) {
  outcomes[.Call(C_solve_node, bounder$handle, callbacks(stop, improved, progress))]
}

lb_prove <- function(bounder, path, stop = NULL) {
  outcomes[.Call(C_prove, bounder$handle, as_path(path), callbacks(stop, NULL, NULL))]
}

lb_value_bounds <- function(bounder, stop = NULL, progress = NULL) {
  by_variable(bounder, .Call(C_value_bounds, bounder$handle, sum(bounder$sizes), callbacks(stop, NULL, progress)))
}

lb_enumerate <- function(bounder, found, count = Inf, within = Inf, distance = 1, stop = NULL, improved = NULL,
                         progress = NULL) {
  if (!is.function(found)) refuse("found must be a function")
  if (length(count) != 1 || !are_whole(count, 1, Inf)) refuse("the count must be a whole number from 1 up")
  wanted <- c(count, as_costs(within), as_whole(distance, "the distance", 1L))
  outcomes[.Call(C_enumerate, bounder$handle, wanted, callbacks(stop, improved, progress, found))]
}

lb_min_marginals <- function(bounder, stop = NULL, progress = NULL) {
  both <- .Call(C_min_marginals, bounder$handle, sum(bounder$sizes), callbacks(stop, NULL, progress))
  list(status = outcomes[both[[1]]], totals = by_variable(bounder, both[[2]]))
}

lb_explain <- function(bounder, stop = NULL) {
  by_variable(bounder, as.logical(.Call(C_explain, bounder$handle, sum(bounder$sizes), callbacks(stop, NULL, NULL))))
}

lb_underestimate <- function(bounder, stop = NULL) {
  numbers <- .Call(C_underestimate, bounder$handle, sum(bounder$sizes), callbacks(stop, NULL, NULL))
  list(constant = numbers[1], terms = by_variable(bounder, numbers[-1]))
}

lb_multipliers <- function(bounder, stop = NULL) .Call(C_multipliers, bounder$handle, callbacks(stop, NULL, NULL))

lb_begin_visit <- function(bounder, share, host_bound) {
  .Call(C_begin_visit, bounder$handle, as_costs(share), as_costs(host_bound))
}

lb_end_visit <- function(bounder) {
  .Call(C_end_visit, bounder$handle)
  invisible(bounder)
}
