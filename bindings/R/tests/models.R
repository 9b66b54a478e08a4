source("helpers/common.R")

# Costs add up.
model <- lb_model(c(2, 3)) |> lb_add_constant(0.5) |> lb_add_unary(2, c(10, 20, Inf)) |> lb_add_potts(1, 2, 100, 200)
stopifnot(
  sapply(1:3, function(value) lb_evaluate(model, c(2, value))) == c(210.5, 120.5, Inf),
  capture.output(model) == "<lowbound model: 2 variables, 5 values, minimised>"
)

# Files, in their own sign.
path <- tempfile(fileext = ".wcsp")
stopifnot(fails(lb_read(path), basename(path)))
writeLines(c("pair 2 3 1 100", "2 3", "2 0 1 5 1", "1 2 2"), path)
stopifnot(identical(lb_read(path)$sizes, 2:3), lb_evaluate(lb_read(path), c(2, 3)) == 2)

writeLines(c("3 3", "1 2 1", "2 3 2", "1 3 4"), path)
cut <- lb_read(path, format = "maxcut")
bounder <- lb_bounder(cut)
stopifnot(cut$maximizes, is.null(lb_best_assignment(bounder)), lb_solve(bounder) == "optimal", lb_bound(bounder) == 6)

evidence <- tempfile()
writeLines("MARKOV 1 2 1 1 0 2 1 1", path)
writeLines("1 0 1", evidence)
stopifnot(lb_evaluate(lb_read(path, "uai", evidence), 1) == Inf)

# Misuse is an R error.
open <- lb_model(c(2, 3))
stopifnot(
  fails(lb_model(c(2, 1.5)), "whole numbers"),
  fails(lb_add_pairwise(open, 1, 2, matrix(0, 3, 2)), "2 x 3 matrix"),
  fails(lb_add_unary(open, 0, c(1, 2)), "from 1 to 2"),
  fails(lb_add_unary(open, 1, c(1L, NA)), "no NA"),
  fails(lb_add_unary(open, 1, factor(c(5, 7))), "2 numbers"),
  fails(lb_evaluate(open, c(3, 1)), "one value of each"),
  fails(lb_add_constant(model, 1), "frozen"),
  fails(lb_run(model), "expected a bounder"),
  fails(lb_bounder(bounder), "expected a model")
)
