# QUBO, Ising, Max-Cut and quadratic assignment: their models, and their answers in one call.

bits <- 0:1
spins <- c(1L, -1L)

multiples <- function(table, terms, maximize) {
  model <- lb_model(rep(nrow(table), terms$variables), maximize)
  lb_add_terms(model, lb_share_table(model, table), terms$first, terms$second, terms$weights)
  model
}

qubo_model <- function(terms, maximize) multiples(outer(bits, bits), terms, maximize)

max_cut_model <- function(edges) multiples(1 - diag(2), edges, maximize = TRUE)

ising_model <- function(terms, maximize) {
  model <- multiples(outer(spins, spins), terms, maximize)
  all <- seq_len(terms$variables)
  lb_add_terms(model, lb_share_table(model, diag(spins)), all, all, terms$fields)
  model
}

qap_model <- function(flows, distances, maximize) {
  distances <- if (isS4(distances)) methods::as(distances, "matrix") else as.matrix(distances)
  if (is.logical(distances)) storage.mode(distances) <- "double"
  distances <- aligned(distances, "distances")
  if (nrow(distances) < flows$variables) {
    refuse("there are ", flows$variables, " facilities, but only ", nrow(distances), " locations")
  }
  if (!is.numeric(distances) || !all(is.finite(distances))) refuse("the distances must be finite numbers")
  model <- multiples(distances, flows, maximize)
  lb_add_all_different(model, seq_len(flows$variables))
  model
}

lb_qubo_model <- function(Q, maximize = FALSE) qubo_model(as_terms(Q, "Q"), maximize)

lb_ising_model <- function(h, J, maximize = FALSE) ising_model(as_ising(h, J), maximize)

lb_max_cut_model <- function(graph) max_cut_model(as_edges(graph))

lb_qap_model <- function(flows, distances, maximize = FALSE) qap_model(as_terms(flows, "flows"), distances, maximize)

lb_solve_qubo <- function(Q, ..., maximize = FALSE) {
  terms <- as_terms(Q, "Q")
  answer(qubo_model(terms, maximize), terms$labels, bits, ...)
}

lb_solve_ising <- function(h, J, ..., maximize = FALSE) {
  terms <- as_ising(h, J)
  answer(ising_model(terms, maximize), terms$labels, spins, ...)
}

lb_solve_max_cut <- function(graph, ...) {
  edges <- as_edges(graph)
  answer(max_cut_model(edges), edges$labels, bits, ...)
}

lb_solve_qap <- function(flows, distances, ..., maximize = FALSE) {
  terms <- as_terms(flows, "flows")
  model <- qap_model(terms, distances, maximize)
  answer(model, terms$labels, seq_len(max(0L, model$sizes)), ...)
}

# Solves the model, and gives each assignment in the caller's own values and labels.
answer <- function(model, labels, meanings, ..., improved = NULL) {
  force(model)
  on.exit(close(model))
  translated <- function(assignment) structure(meanings[assignment], names = labels)
  tell <- if (!is.null(as_callback(improved))) function(cost, assignment) improved(cost, translated(assignment))
  result <- lb_solve_model(model, ..., improved = tell)
  if (!is.null(result$assignment)) result$assignment <- translated(result$assignment)
  result
}
