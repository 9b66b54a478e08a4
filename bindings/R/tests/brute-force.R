source("helpers/common.R")

for (seed in 1:40) {
  set.seed(seed)
  sizes <- sample(4, 6, replace = TRUE)
  tables <- random_tables(sizes, forbidden = seed %% 2 / 10)
  allowed <- lapply(sizes, function(size) seq_len(size) == sample(size, 1) | runif(size) < 0.8)
  assignments <- as.matrix(expand.grid(lapply(allowed, which)))
  totals <- Reduce(`+`, lapply(tables, function(table) table$costs[assignments[, table$scope, drop = FALSE]]))
  optimum <- min(totals)
  value_optima <- unlist(lapply(seq_along(sizes), function(variable) {
    sapply(seq_len(sizes[variable]), function(value) min(Inf, totals[assignments[, variable] == value]))
  }))

  model <- model_of(sizes, tables)
  stopifnot(apply(assignments, 1, lb_evaluate, model = model) == totals)

  # The same costs, given to a bounder of an empty model.
  changed <- lb_bounder(lb_model(sizes))
  for (table in tables) lb_set_pairwise(changed, table$scope[1], table$scope[2], table$costs)

  for (bounder in list(lb_bounder(model, seed = seed), changed)) {
    bounder |> lb_set_domains(allowed) |> lb_run()
    lb_round(bounder)
    live <- unlist(lb_live_values(bounder))
    stopifnot(
      lb_bound(bounder) <= optimum, optimum <= lb_best_cost(bounder),
      lengths(lb_value_bounds(bounder)) == sizes, unlist(lb_value_bounds(bounder)) <= value_optima,
      live[value_optima < Inf], !live[!unlist(allowed)],
      lb_solve(bounder) == if (optimum < Inf) "optimal" else "infeasible",
      lb_bound(bounder) == optimum, lb_best_cost(bounder) == optimum
    )
    best <- lb_best_assignment(bounder)
    stopifnot(optimum == if (is.null(best)) Inf else lb_evaluate(model, best))
  }
}
