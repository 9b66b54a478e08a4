source("helpers/common.R")

for (seed in 1:6) with(specimen(seed), {
  extended <- lb_open_copy(model) |>
    lb_add_constant(7) |>
    lb_add_tuples(c(5, 1, 3), rbind(c(1, 2, 1)), 11) |>
    lb_add_quadratic_row(1:2, 1, c(4, 2), 2:1, c(2, 3), "<=", 4)
  takes <- function(variables, values) colSums(t(assignments[, variables]) != values) == 0
  expected <- ifelse(takes(c(1, 2, 4), c(1, 1, 2)), Inf, totals + 7 + 11 * takes(c(5, 1, 3), c(1, 2, 1)))

  contents <- lb_contents(extended)
  rebuilt <- lb_model(model$sizes) |> lb_add_constant(contents$functions[[1]]$default)
  for (own in contents$functions[-1]) do.call(lb_add_tuples, c(list(rebuilt), own))
  for (row in contents$rows) do.call(lb_add_quadratic_row, c(list(rebuilt), row[1:5], "<=", row$high))
  stopifnot(contents$top == Inf, contents$rows[[1]]$low == -Inf, lb_count(model, "rows") == 0)
  for (own in list(rebuilt, unserialize(serialize(extended, NULL)))) {
    stopifnot(apply(assignments, 1, lb_evaluate, model = own) == expected)
  }

  path <- tempfile()
  for (format in c("cfn", "lp")) {
    stopifnot(lb_write(extended, path, format) == 0, lb_solve_model(lb_read(path, format))$cost == min(expected))
  }
})

stopifnot(
  fails(lb_write(lb_model(2, maximize = TRUE), tempfile(fileext = ".wcsp")), "wcsp"),
  fails(lb_write(lb_model(2), file.path(tempfile(), "table 1.cfn")), "table 1.cfn")
)
