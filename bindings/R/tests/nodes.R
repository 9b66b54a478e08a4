source("helpers/common.R")

# Narrowing, the stack and the cutoff, with a collection at every allocation.
gctorture(TRUE)
bounder <- lb_model(c(2, 3)) |> lb_bounder() |> lb_set_constant(100) |> lb_set_unary(2, c(5, 1, 8))
bounder |> lb_restore(lb_save(bounder)) |> lb_solve(stop = is.na, improved = c)
gctorture(FALSE)
bounder |> lb_push() |> lb_fix(1, 2) |> lb_fix(2, 3) |> lb_solve()
stopifnot(lb_bound(bounder) == 108, identical(lb_best_assignment(bounder), 2:3), is.null(lb_branch(bounder)))
stopifnot(
  bounder |> lb_pop() |> lb_remove(2, 2) |> lb_set_cutoff(105) |> lb_run() == "pruned",
  fails(lb_pop(bounder), "pop"),
  fails(lb_fix(bounder, 1, 3), "variable 1 must be a whole number from 1 to 2"),
  fails(lb_set_domains(bounder, list(rep(TRUE, 3), rep(TRUE, 2))), "for each variable"),
  fails(lb_set_options(bounder, 5), "named"),
  fails(lb_set_options(bounder, swoops = 5), "swoops")
)

# Options and hints.
bounder <- lb_bounder(dense_model(20), relaxation = "orthogonal", sweeps = 2, nodes = 1e6)
stopifnot(lb_run(bounder) == "limit", lb_statistic(bounder, "sweeps") == 2)
stopifnot(bounder |> lb_set_options(sweeps = NULL) |> lb_run() == "converged")
choice <- lb_branch(bounder)
stopifnot(
  lb_scores(bounder)[choice$variable] == max(lb_scores(bounder)),
  identical(which(lb_twins(bounder, choice$variable, choice$value)), choice$value),
  abs(sapply(lb_probabilities(bounder), sum) - 1) < 1e-6,
  abs(lb_estimate(bounder) / lb_bound(bounder) - 1) < 0.05
)

# A snapshot warms a bounder of the same model, and no other.
snapshot <- lb_save(bounder)
warm <- lb_bounder(dense_model(20), relaxation = "orthogonal") |> lb_restore(snapshot)
cold <- lb_bounder(dense_model(20), relaxation = "orthogonal")
invisible(gc())
stopifnot(
  lb_sweep(warm, 1) == "limit", lb_sweep(cold, 1) == "limit", lb_bound(warm) > lb_bound(cold),
  fails(lb_restore(warm, head(snapshot, -1)), "snapshot"),
  fails(lb_restore(lb_bounder(dense_model(19)), snapshot), "model")
)

# Offers and visits.
bounder <- lb_model(c(2, 3)) |> lb_add_unary(2, c(5, 1, 8)) |> lb_bounder()
stopifnot(
  lb_offer(bounder, c(2, 1)), !lb_offer(bounder, c(1, 3)), identical(lb_best_assignment(bounder), 2:1),
  lb_begin_visit(bounder, Inf, -Inf), lb_run(bounder) == "optimal", lb_bound(lb_end_visit(bounder)) == 1,
  fails(lb_begin_visit(bounder, -1, 0), "share")
)

help <- paste(tools::Rd_db("lowbound")[["lb_bounder.Rd"]], collapse = "")
stopifnot("time_limit" %in% lb_options()$name, sapply(lb_options()$name, grepl, help, fixed = TRUE))
