source("helpers/common.R")

# Every kind of term adds what it says.
set.seed(1)
shared <- matrix(sample(-9:9, 6), 2)
cube <- array(sample(-9:9, 18) / 2, c(3, 2, 3))
for (maximize in c(FALSE, TRUE)) {
  model <- lb_model(c(2, 3), maximize)
  lb_add_variables(model, c(3, 2))
  table <- lb_share_table(model, shared)
  model |>
    lb_add_shared(4, 2, table) |>
    lb_add_terms(table, c(1, 4), c(3, 3), c(2, -0.5)) |>
    lb_add_sparse(3, 1, rbind(c(3, 2), c(1, 1)), c(7, Inf), default = 1) |>
    lb_add_function(c(3, 1, 2), cube) |>
    lb_add_tuples(c(4, 2, 1), rbind(c(2, 3, 1)), 2.5) |>
    lb_add_row(c(2, 4, 1), c(3, 2, 1), c(4, 3, -1), "<=", 6) |>
    lb_add_all_different(2:3)
  all <- expand.grid(a = 1:2, b = 1:3, c = 1:3, d = 1:2)
  totals <- with(all, ifelse(
    c == 1 & a == 1 | b == c | 4 * (b == 3) + 3 * (d == 2) - (a == 1) > 6,
    if (maximize) -Inf else Inf,
    shared[cbind(d, b)] + 2 * shared[cbind(a, c)] - 0.5 * shared[cbind(d, c)] + ifelse(c == 3 & a == 2, 7, 1) +
      cube[cbind(c, a, b)] + 2.5 * (d == 2 & b == 3 & a == 1)
  ))
  stopifnot(
    apply(all, 1, lb_evaluate, model = model) == totals, model$maximizes == maximize,
    lb_solve_model(model)$cost == if (maximize) max(totals) else min(totals), lb_count(model, "rows") == 1
  )
}

# Reading from memory, names and warnings.
text <- '{"problem": {"name": "p", "mustbe": "<9"}, "variables": {"\u00e9t\u00e9": ["off", "on"]}, "functions": {}}'
named <- lb_parse(text)
doubtful <- lb_parse(c("2 2", "1 2 1", "2 1 1"), "maxcut")
stopifnot(
  lb_format(named) == "cfn", lb_variable_names(named) == "\u00e9t\u00e9", lb_value_names(named, 1) == c("off", "on"),
  identical(lb_warnings(named), character()), lb_evaluate(lb_parse(charToRaw(text), "cfn", "1 0 1"), 1) == Inf,
  length(lb_warnings(doubtful)) == 1, grepl("with warnings", format(doubtful)),
  is.null(lb_format(model)), lb_variable_names(model) == 1:4, lb_value_names(model, 2) == 1:3
)

# Every message counts from 1, except one about a file.
model <- lb_model(c(2, 3, 2))
table <- lb_share_table(model, diag(2))
stopifnot(
  fails(lb_evaluate(model, c(1, 4, 1)), "value 4 is out of range: variable 2 has the values 1 to 3"),
  fails(lb_add_unary(model, 3, c(0, -Inf)), "variable 3, value 2: the cost is minus infinity"),
  fails(lb_add_pairwise(model, 3, 1, rbind(c(0, -Inf), 0)), "variables 3 and 1: row 1, column 2"),
  fails(lb_add_potts(model, 2, 2, 0, 1), "not variable 2 twice"),
  fails(lb_add_function(model, 1:3, array(c(0, -Inf, 1:10), c(2, 3, 2))), "entry 2:"),
  fails(lb_add_function(model, 1:3, array(0, c(3, 2, 2))), "2 x 3 x 2 array"),
  fails(lb_add_tuples(model, 1:3, rbind(1:3, 1), 0), "value 3 is out of range: variable 3"),
  fails(lb_add_tuples(model, 1:3, rbind(c(2, 2, 2), 1), c(0, -Inf)), "tuple 2:"),
  fails(lb_add_terms(model, table, c(1, 1), c(3, 2)), "term 2: the table is 2 x 2, but variables 1 and 2 need 2 x 3"),
  fails(lb_add_terms(model, table, c(1, 0), c(3, 3)), "from 1 to 3"),
  fails(lb_add_shared(model, 1, 3, 2), "shared table 2 is out of range: the model has 1"),
  fails(lb_add_all_different(model, c(3, 1, 3)), "variable 3 twice"),
  fails(lb_add_row(model, 1:2, 1, Inf, "<=", 1), "is not finite"),
  fails(lb_set_row_tolerance(model, -1), "at least 0"),
  fails(lb_add_row(model, 1:2, 1, 1, "<", 1), "one of <=, >=, =="),
  fails(lb_model(c(2, 2^21)), "variable 2 has 2097152 values"),
  fails(lb_parse("m 1 2 1 9 2 1 0 0 1 5 1", "wcsp"), "value 5 is out of range: variable 0"),
  lb_evaluate(model, c(1, 1, 1)) == 0
)

# Unary costs in bulk.
costs <- matrix(1:12, 4)
model <- lb_model(rep(3, 4)) |> lb_add_unaries(costs) |> lb_add_unaries(array(costs, c(2, 2, 3)))
stopifnot(
  fails(lb_add_unaries(model, t(costs)), "last dimension"),
  fails(lb_add_unaries(model, costs[-1, ]), "length"),
  fails(lb_add_unaries(model, replace(costs, 12, NA)), "variable 4, value 3"),
  lb_evaluate(lb_add_unaries(model, c(t(costs))), c(1, 2, 3, 1)) == 3 * (1 + 6 + 11 + 4)
)
