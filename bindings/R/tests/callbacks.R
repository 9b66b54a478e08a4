source("helpers/common.R")

model <- dense_model(15)
bounder <- lb_bounder(model)
costs <- c()
lb_solve(bounder, improved = function(cost, assignment) {
  stopifnot(cost == lb_evaluate(model, assignment))
  costs <<- c(costs, cost)
})
stopifnot(diff(costs) < 0, min(costs) == lb_best_cost(bounder))

# Each way out must end an endless search, and leave the bounder usable.
endless <- dense_model(100)
ends <- function(...) {
  bounder <<- lb_bounder(endless, nodes = 20000)
  ending <- tryCatch(lb_solve(bounder, ...), error = conditionMessage, interrupt = function(...) "interrupt")
  stopifnot(lb_statistic(bounder, "nodes") < 20000, lb_sweep(bounder, 1) == "limit")
  ending
}
interrupt_once <- local({
  sent <- FALSE
  function(...) if (!sent) sent <<- tools::pskill(Sys.getpid(), tools::SIGINT)
})
stopifnot(
  ends(stop = is.finite) == "limit",
  ends(stop = function(bound) stop("from stop")) == "from stop",
  ends(improved = function(...) stop("from improved")) == "from improved",
  grepl("in use", ends(stop = function(bound) lb_run(bounder))),
  ends(improved = interrupt_once) == "interrupt"
)

# The same for an endless list.
calls <- 0
lists <- function(found) {
  counted <- function(cost, assignment, proved) found(calls <<- calls + 1)
  tryCatch(lb_enumerate(bounder, counted), error = conditionMessage)
}
bounder <- lb_bounder(model)
stopifnot(
  lists(function(calls) if (calls == 3) TRUE else calls) == "limit", calls == 3,
  lists(function(calls) stop("from found ", calls)) == "from found 4", calls == 4,
  grepl("in use", lists(function(calls) lb_run(bounder))), lb_solve(bounder) == "optimal"
)
has_one <- FALSE
cut_short <- lb_solve_many(endless, count = 5, improved = function(...) has_one <<- TRUE, stop = function(...) has_one)
stopifnot(cut_short$status == "limit", cut_short$proved == 0, cut_short$bound < cut_short$costs[1])

rows <- list()
bounder <- lb_bounder(model)
lb_solve(bounder, progress = function(row) rows[[length(rows) + 1]] <<- as.data.frame(row))
log <- do.call(rbind, rows)
stopifnot(
  diff(log$bound) >= 0, nzchar(log$cause), unlist(tail(log, 1)[c("bound", "cost")]) == lb_best_cost(bounder),
  ends(progress = function(row) stop("from progress")) == "from progress"
)
