# From a model to its answer in one call.

lb_solve_model <- function(model, ..., stop = NULL, improved = NULL, progress = NULL) {
  bounder <- lb_bounder(model, ...)
  on.exit(close(bounder))
  status <- lb_solve(bounder, stop, improved, progress)
  bound <- lb_bound(bounder)
  cost <- lb_best_cost(bounder)
  larger <- max(abs(bound), abs(cost))
  gap <- if (bound == cost) 0 else if (is.finite(larger)) abs(cost - bound) / larger else Inf
  result <- list(status = status, bound = bound, cost = cost, gap = gap, assignment = lb_best_assignment(bounder))
  structure(result, class = "lowbound_result")
}

lb_solve_many <- function(model, ..., count = Inf, within = Inf, distance = 1, stop = NULL, improved = NULL,
                          progress = NULL) {
  bounder <- lb_bounder(model, ...)
  on.exit(close(bounder))
  costs <- numeric()
  assignments <- list()
  proved <- 0L
  keep <- function(cost, assignment, is_proved) {
    costs[length(costs) + 1] <<- cost
    assignments[[length(costs)]] <<- assignment
    proved <<- proved + is_proved
    FALSE
  }
  status <- lb_enumerate(bounder, keep, count, within, distance, stop, improved, progress)
  assignments <- matrix(as.integer(unlist(assignments)), length(costs), length(model$sizes), byrow = TRUE)
  list(status = status, bound = lb_bound(bounder), costs = costs, assignments = assignments, proved = proved)
}

format.lowbound_result <- function(x, ...) {
  most_shown <- 20
  values <- x$assignment[seq_len(min(length(x$assignment), most_shown))]
  if (!is.null(names(values))) values <- paste0(names(values), "=", values)
  shown <- if (is.null(values)) "none" else c(values, if (length(x$assignment) > most_shown) "...")
  c(
    paste0("<lowbound result: ", x$status, ">"),
    paste("cost       ", format(x$cost, digits = 15)),
    paste("bound      ", format(x$bound, digits = 15)),
    paste("gap        ", format(x$gap, digits = 3)),
    paste("assignment ", paste(shown, collapse = " "))
  )
}
