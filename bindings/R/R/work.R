# In the order of the header's codes, which never change.
outcomes <- c("pruned", "branch", "optimal", "infeasible", "converged", "target", "limit")

# In the order that the C code takes.
callbacks <- function(stop, improved, progress) {
  report <- if (!is.null(as_callback(progress))) {
    function(numbers, cause) {
      progress(structure(c(as.list(numbers), cause), names = c("seconds", "bound", "cost", "gap", "nodes", "cause")))
    }
  }
  list(as_callback(stop), as_callback(improved), report)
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

lb_value_bounds <- function(bounder, stop = NULL, progress = NULL) {
  by_variable(bounder, .Call(C_value_bounds, bounder$handle, sum(bounder$sizes), callbacks(stop, NULL, progress)))
}

lb_begin_visit <- function(bounder, share, host_bound) {
  .Call(C_begin_visit, bounder$handle, as_costs(share), as_costs(host_bound))
}

lb_end_visit <- function(bounder) {
  .Call(C_end_visit, bounder$handle)
  invisible(bounder)
}
