# In the order of the header's codes, which never change.
outcomes <- c("pruned", "branch", "optimal", "infeasible", "converged", "target", "limit")

lb_run <- function(bounder, stop = NULL) outcomes[.Call(C_run_node, bounder$handle, as_callback(stop))]

lb_sweep <- function(bounder, count, stop = NULL) {
  outcomes[.Call(C_sweep_node, bounder$handle, as_whole(count, "the count", 0L), as_callback(stop))]
}

lb_round <- function(bounder, stop = NULL) {
  .Call(C_round_node, bounder$handle, as_callback(stop))
  invisible(bounder)
}

lb_solve <- function(bounder, stop = NULL, improved = NULL) {
  outcomes[.Call(C_solve_node, bounder$handle, as_callback(stop), as_callback(improved))]
}
