source("helpers/common.R")

for (seed in 1:10) with(specimen(seed), {
  bounder <- lb_bounder(model)
  has <- function(feasible) lb_solve(bounder) != "limit" && lb_best_cost(bounder) == min(Inf, totals[feasible])
  sums <- function(per_value) rowSums(sapply(1:5, function(variable) per_value[[variable]][assignments[, variable]]))

  few <- rowSums(assignments == 1) <= 1
  some <- rowSums(assignments == 2) >= 3
  lb_add_row(bounder, 1:5, 1, 1, "<=", 1)
  stopifnot(has(few), lb_row_count(bounder) == 1)
  bounder |> lb_push() |> lb_add_row(1:5, 2, 0.1, ">=", 0.3)
  stopifnot(has(few & some), lb_row_count(bounder) == 2, length(lb_multipliers(bounder)) == 2)
  lb_switch_row(bounder, 1, FALSE)
  stopifnot(has(some))
  lb_pop(bounder)
  stopifnot(has(TRUE), fails(lb_switch_row(bounder, 2, TRUE), "row 2"))

  under <- lb_underestimate(bounder)
  stopifnot(under$constant + sums(under$terms) <= totals + 1e-9)

  bounder |> lb_set_cutoff(min(totals) + 1) |> lb_push()
  for (variable in 1:5) lb_fix(bounder, variable, assignments[which.max(totals), variable])
  stopifnot(lb_run(bounder) == "pruned")
  inside <- sums(lb_explain(bounder)) == 5
  stopifnot(inside[which.max(totals)], totals[inside] > min(totals))
})

bounder <- lb_model(c(2, 2, 2)) |> lb_add_unaries(c(0, 2, 0, 6, 0, 10)) |> lb_bounder()
stopifnot(length(lb_multipliers(bounder)) == 0, fails(lb_explain(bounder), ""))
price <- bounder |> lb_add_row(1:3, 2, 2, ">=", 3) |> lb_multipliers()
stopifnot(price >= 1, price <= 5.01)
