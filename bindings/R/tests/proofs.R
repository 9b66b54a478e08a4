source("helpers/common.R")

proof <- tempfile(fileext = ".proof")
checker <- Sys.getenv("LOWBOUND_CHECK")

proves <- function(model, bound, cost) {
  bytes <- readBin(proof, "raw", file.size(proof))
  stopifnot(rawToChar(head(bytes, 8)) == "lowproof", rawToChar(tail(bytes, 8)) == "proofend")
  if (!nzchar(checker)) return(TRUE)
  written <- tempfile(fileext = ".cfn")
  lb_write(model, written)
  words <- strsplit(system2(checker, shQuote(c(written, proof)), stdout = TRUE), " ")
  identical(as.numeric(vapply(words, `[`, "", 2)), c(bound, cost))
}
proves_optimum <- function(model, result) result$status == "optimal" && proves(model, result$cost, result$cost)

model <- dense_model(16)
bounder <- lb_bounder(model)
stopifnot(lb_solve(bounder) == "optimal", lb_prove(bounder, proof) == "optimal")
optimum <- lb_best_cost(bounder)
stopifnot(proves(model, optimum, optimum))

# Each way out lowers the bound to what a whole proof holds.
ends <- function(stop) {
  stopifnot(lb_solve(bounder) == "optimal")
  ending <- tryCatch(lb_prove(bounder, proof, stop), error = conditionMessage, interrupt = function(...) "interrupt")
  stopifnot(lb_bound(bounder) < optimum, proves(model, lb_bound(bounder), optimum))
  ending
}
interrupt <- function(bound) {
  tools::pskill(Sys.getpid(), tools::SIGINT)
  Sys.sleep(60)
}
stopifnot(
  ends(function(bound) TRUE) == "limit",
  ends(function(bound) stop("from stop")) == "from stop",
  ends(interrupt) == "interrupt"
)

# A bad path fails before the search, and its numbers are no indices.
bad <- file.path(tempfile(), "row 1")
connections <- nrow(showConnections(all = TRUE))
stopifnot(
  fails(lb_prove(bounder, bad), bad),
  fails(lb_solve_model(model, proof = bad, stop = function(bound) stop("searched")), bad),
  fails(lb_solve_model(model, proof = ""), "proof"),
  nrow(showConnections(all = TRUE)) == connections
)

W <- outer(1:6, 1:6, function(i, j) (i < j) * ((i * j) %% 7))
stopifnot(
  proves_optimum(lb_qubo_model(W - 2), lb_solve_qubo(W - 2, proof = proof)),
  proves_optimum(lb_ising_model(1:6, W), lb_solve_ising(1:6, W, proof = proof, time_limit = 600)),
  proves_optimum(lb_max_cut_model(W), lb_solve_max_cut(W, proof = proof, time_limit = "600")),
  proves_optimum(lb_qap_model(W, W + t(W)), lb_solve_qap(W, W + t(W), proof = proof, time_limit = "none")),
  fails(lb_solve_k_cut(W, 3, proof = proof), "takes no proof"),
  fails(lb_solve_correlation_clustering(W, proof = proof), "takes no proof"),
  fails(lb_solve_modularity(W, proof = proof), "takes no proof")
)

result <- lb_solve_model(model, proof = proof, stop = function(bound) bound == optimum)
stopifnot(result$status == "limit", result$bound < result$cost, proves(model, result$bound, result$cost))

endless <- dense_model(100)
result <- lb_solve_model(endless, proof = proof, time_limit = 0.5)
stopifnot(result$status == "limit", proves(endless, result$bound, result$cost))
