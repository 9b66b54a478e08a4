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

rows <- list()
bounder <- lb_bounder(model)
lb_solve(bounder, progress = function(row) rows[[length(rows) + 1]] <<- as.data.frame(row))
log <- do.call(rbind, rows)
stopifnot(
  diff(log$bound) >= 0, nzchar(log$cause), unlist(tail(log, 1)[c("bound", "cost")]) == lb_best_cost(bounder),
  ends(progress = function(row) stop("from progress")) == "from progress"
)
