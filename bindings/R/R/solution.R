# From a model to its answer in one call.

# Of a time limit, as in the command. The proof does the work again with fewer methods.
search_share <- 0.4

lb_solve_model <- function(model, ..., proof = NULL, stop = NULL, improved = NULL, progress = NULL) {
  bounder <- lb_bounder(model, ...)
  on.exit(close(bounder))
  status <- if (is.null(proof)) {
    lb_solve(bounder, stop, improved, progress)
  } else {
    solve_and_prove(bounder, as_path(proof), list(...)[["time_limit"]], stop, improved, progress)
  }
  bound <- lb_bound(bounder)
  cost <- lb_best_cost(bounder)
  larger <- max(abs(bound), abs(cost))
  gap <- if (bound == cost) 0 else if (is.finite(larger)) abs(cost - bound) / larger else Inf
  result <- list(status = status, bound = bound, cost = cost, gap = gap, assignment = lb_best_assignment(bounder))
  structure(result, class = "lowbound_result")
}

# The status of the search, as far as the proof bears it out.
solve_and_prove <- function(bounder, path, time_limit, stop, improved, progress) {
  # Opened before the long work, so that a bad path fails at once.
  held <- if (nzchar(path)) tryCatch(suppressWarnings(file(path, "wb", raw = TRUE)), error = function(...) NULL)
  if (is.null(held)) refuse("the proof cannot be written to `", path, "`")
  on.exit(close(held))
  start <- proc.time()[["elapsed"]]
  allow <- function(share) {
    if (is.null(time_limit) || time_limit %in% c("none", "default")) return(bounder)
    lb_set_options(bounder, time_limit = max(0, share * as.numeric(time_limit) - (proc.time()[["elapsed"]] - start)))
  }
  searched <- lb_solve(allow(search_share), stop, improved, progress)
  proved <- lb_prove(allow(1), path, stop)
  if (proved == "converged") searched else proved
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
