source("helpers/common.R")

bounder <- lb_bounder(dense_model(15), threads = 2)
stopifnot(lb_solve(bounder) == "optimal")
optimum <- lb_best_cost(bounder)

costs <- parallel::mclapply(1:2, mc.cores = 2, function(constant) {
  lb_set_constant(bounder, constant)
  lb_solve(bounder)
  lb_best_cost(bounder)
})
stopifnot(identical(unlist(costs), optimum + 1:2))
