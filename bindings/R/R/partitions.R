# Partitions of a graph in one call: k-cut, correlation clustering and modularity.

lb_solve_k_cut <- function(graph, parts, ...) {
  edges <- as_edges(graph)
  partition(max_cut_model(edges), edges, parts, ...)
}

lb_solve_correlation_clustering <- function(graph, ..., parts = Inf) {
  edges <- as_edges(graph)
  cut <- lb_model(rep(2, edges$variables))
  add <- function(table, has_sign) {
    chosen <- has_sign & edges$first != edges$second
    lb_add_terms(cut, lb_share_table(cut, table), edges$first[chosen], edges$second[chosen], edges$weights[chosen])
  }
  add(1 - diag(2), edges$weights > 0)
  add(-diag(2), edges$weights < 0)
  partition(cut, edges, parts, ...)
}

lb_solve_modularity <- function(graph, ..., resolution = 1, parts = Inf, target = NULL,
                                stop = NULL, improved = NULL, progress = NULL) {
  if (!is.numeric(resolution) || length(resolution) != 1 || !is.finite(resolution) || resolution < 0) {
    refuse("the resolution must be a finite number from 0 up")
  }
  edges <- as_edges(graph)
  if (any(edges$weights < 0) || !any(edges$weights > 0)) {
    refuse("modularity needs an edge of positive weight, and none of negative weight")
  }
  scaled <- modularity_model(edges, resolution)
  # The division rounds to nearest, and a bound must not fall.
  as_bound <- function(total) total / scaled$scale * (1 + sign(total) * .Machine$double.eps) + scaled$error
  rescaled <- function(row) replace(row, c("bound", "cost"), list(as_bound(row$bound), row$cost / scaled$scale))
  rescaled(partition(
    scaled$model, edges, parts, ...,
    target = if (!is.null(target)) (as_costs(target) - scaled$error) * scaled$scale,
    stop = if (!is.null(as_callback(stop))) function(bound) stop(as_bound(bound)),
    improved = if (!is.null(as_callback(improved))) function(cost, values) improved(cost / scaled$scale, values),
    progress = if (!is.null(as_callback(progress))) function(row) progress(rescaled(row))
  ))
}

partition <- function(cut, edges, parts, ..., proof = NULL) {
  if (!is.null(proof)) refuse("this call takes no proof, since it gives no model to check one against")
  model <- into_parts(cut, if (is.null(parts)) Inf else parts)
  answer(model, edges$labels, seq_len(max(0L, model$sizes)), ...)
}

# A cut whose total is `scale` times the modularity, up to an `error`. Where the degrees d sum to s, the modularity is
# 1 - resolution, plus 2 resolution d[u] d[v] / s^2 for each pair that is apart, less 2 weight / s for each cut edge.
modularity_model <- function(edges, resolution) {
  weights <- as.double(edges$weights)
  total <- 2 * sum(weights)
  denominator <- denominator_of(resolution)
  numerator <- round(resolution * denominator)
  if (isTRUE(all(weights == trunc(weights)) && max(numerator, denominator) * total^2 < 2^53)) {
    scaled <- list(scale = denominator * total^2, error = 0)
    constant <- (denominator - numerator) * total^2
    per_pair <- numerator
    per_weight <- denominator * total
  } else {
    weights <- weights / max(weights)
    weights <- weights / (2 * sum(weights))
    # The terms' sizes sum to at most 2 + 2 resolution, and each is rounded at most 4 edges + 8 times.
    scaled <- list(scale = 1, error = 8 * (1 + resolution) * (length(weights) + 2) * .Machine$double.eps)
    constant <- 1 - resolution
    per_pair <- resolution
    per_weight <- 1
  }
  ends <- factor(as.integer(c(edges$first, edges$second)), seq_len(edges$variables))
  degrees <- as.vector(tapply(c(weights, weights), ends, sum, default = 0))
  earlier <- seq_len(edges$variables) - 1L
  first <- sequence(earlier)
  second <- rep(earlier + 1L, earlier)
  model <- max_cut_model(replace(edges, "weights", list(-2 * per_weight * weights)))
  expected <- 2 * per_pair * degrees[first] * degrees[second]
  lb_add_terms(model, lb_share_table(model, 1 - diag(2)), first, second, expected)
  c(scaled, model = lb_add_constant(model, constant))
}

# The least denominator, up to a million, of a fraction that rounds to `x`. NA if there is none.
denominator_of <- function(x) {
  candidates <- if (x == trunc(x)) 1 else as.double(seq_len(1e6))
  candidates[round(x * candidates) / candidates == x][1]
}
