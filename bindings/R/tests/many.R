source("helpers/common.R")

for (seed in 1:10) with(specimen(seed), {
  rising <- sort(totals[totals < Inf])
  lists <- function(costs, ...) {
    many <- lb_solve_many(model, ...)
    stopifnot(
      many$status == "optimal", identical(many$costs, costs), many$proved == length(costs), many$bound == costs[1],
      apply(many$assignments, 1, lb_evaluate, model = model) == costs, !anyDuplicated(many$assignments)
    )
  }
  lists(rising)
  lists(head(rising, 7), count = 7L)
  lists(rising[rising <= rising[1] + 9], within = 9)

  diverse <- lb_solve_many(model, distance = 3)
  far <- totals < Inf
  for (at in seq_along(diverse$costs)) {
    distances <- colSums(t(assignments) != diverse$assignments[at, ])
    stopifnot(far[distances == 0], diverse$costs[at] == min(totals[far]))
    far <- far & distances >= 3
  }
  marginals <- lb_min_marginals(lb_bounder(model))
  best <- lapply(1:5, function(variable) as.vector(tapply(totals, assignments[, variable], min)))
  stopifnot(!far, identical(marginals, list(status = "optimal", totals = best)))
})

none <- lb_model(c(2, 2)) |> lb_add_constant(Inf) |> lb_solve_many()
stopifnot(
  none$status == "infeasible", dim(none$assignments) == c(0, 2),
  fails(lb_solve_many(lb_model(2), count = 0), "count"), fails(lb_solve_many(lb_model(2), within = -1), "within"),
  fails(lb_solve_many(lb_model(2), distance = 0.5), "distance"),
  fails(lb_enumerate(lb_bounder(lb_model(2)), 3), "found")
)
