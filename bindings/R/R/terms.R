# Matrices and data frames as weighted pairs: the number of `variables`, `first`, `second`, `weights` and `labels`.

as_terms <- function(x, what) {
  terms <- if (is.data.frame(x)) terms_of_frame(x, what) else terms_of_matrix(x, what)
  if (!is.numeric(terms$weights)) refuse("the weights of ", what, " must be numbers")
  odd <- which(!is.finite(terms$weights))[1]
  if (!is.na(odd)) {
    ends <- c(terms$first[odd], terms$second[odd])
    place <- toString(if (is.data.frame(x) && !is.null(terms$labels)) terms$labels[ends] else ends)
    refuse(what, "[", place, "] is ", terms$weights[odd], ", but must be finite")
  }
  terms
}

# A square matrix whose columns are in the order of its rows, if both have names.
aligned <- function(x, what) {
  if (inherits(x, "dist")) x <- as.matrix(x)
  # Three edges with their weights are square too.
  lists_pairs <- all(c("from", "to") %in% setdiff(colnames(x), rownames(x)))
  if (length(dim(x)) != 2 || nrow(x) != ncol(x) || lists_pairs) {
    refuse(what, " must be a square matrix", if (what != "distances") ", or a data frame with `from` and `to`")
  }
  if (is.null(rownames(x)) || is.null(colnames(x)) || identical(rownames(x), colnames(x))) return(x)
  columns <- match(rownames(x), colnames(x))
  if (anyNA(columns) || anyDuplicated(columns)) {
    refuse("the rows and the columns of ", what, " must have the same names; or use unname()")
  }
  x[, columns, drop = FALSE]
}

terms_of_matrix <- function(x, what) {
  x <- aligned(x, what)
  terms <- list(variables = nrow(x), labels = if (is.null(rownames(x))) colnames(x) else rownames(x))
  if (isS4(x)) {
    # These steps write out what the Matrix package leaves implied, such as one half of a symmetric matrix.
    entries <- Reduce(methods::as, c("dMatrix", "generalMatrix", "CsparseMatrix", "TsparseMatrix"), x)
    listed <- entries@x != 0 | is.na(entries@x)
    return(c(terms, list(first = entries@i[listed] + 1L, second = entries@j[listed] + 1L, weights = entries@x[listed])))
  }
  if (is.logical(x)) storage.mode(x) <- "double"
  listed <- which(x != 0 | is.na(x))
  c(terms, list(first = row(x)[listed], second = col(x)[listed], weights = x[listed]))
}

terms_of_frame <- function(x, what) {
  if (!all(c("from", "to") %in% names(x))) {
    refuse(what, " needs the columns `from` and `to`, and perhaps `weight`; for a matrix, use as.matrix()")
  }
  if (ncol(x) > 2 && is.null(x[["weight"]])) refuse(what, " has other columns, but none is called `weight`")
  if (is.numeric(x[["from"]]) != is.numeric(x[["to"]])) refuse("`from` and `to` must both be names, or both numbers")
  ends <- c(rbind(as.vector(x[["from"]]), as.vector(x[["to"]])))
  labels <- if (is.character(ends)) unique(ends[!is.na(ends)])
  if (is.character(ends)) ends <- match(ends, labels)
  if (length(ends) && !are_whole(ends, 1L)) refuse("`from` and `to` must be names, or whole numbers from 1")
  ends <- matrix(as.integer(ends), nrow = 2)
  weights <- if (is.null(x[["weight"]])) rep(1, nrow(x)) else x[["weight"]]
  list(variables = max(0L, ends), labels = labels, first = ends[1, ], second = ends[2, ], weights = weights)
}

# Each edge once, from a symmetric or a triangular matrix. The rows of a data frame already are edges.
as_edges <- function(graph) {
  # This is igraph's weighted adjacency matrix, with the names of the vertices.
  if (inherits(graph, "igraph")) graph <- graph[]
  terms <- as_terms(graph, "graph")
  upper <- which(terms$first < terms$second)
  lower <- which(terms$first > terms$second)
  if (is.data.frame(graph) || !length(upper) || !length(lower)) return(terms)
  sorted <- function(at, from, to) lapply(list(from, to, terms$weights), `[`, at[order(from[at], to[at])])
  if (!identical(sorted(upper, terms$first, terms$second), sorted(lower, terms$second, terms$first))) {
    refuse("a graph's matrix must be symmetric or triangular; pass W * upper.tri(W), or for arcs W + t(W)")
  }
  parts <- c("first", "second", "weights")
  replace(terms, parts, lapply(terms[parts], `[`, -lower))
}

# The terms of J, and for each of their variables its field.
as_ising <- function(h, J) {
  terms <- as_terms(J, "J")
  if (is.null(h)) return(c(terms, list(fields = numeric(terms$variables))))
  # A matrix of one row or one column has its names elsewhere.
  h <- drop(h)
  if (!is.numeric(h) || is.matrix(h) || !all(is.finite(h))) refuse("h must be a vector of finite numbers, or NULL")
  if (!is.null(names(h)) && !is.null(terms$labels)) {
    # A data frame cannot list a variable that has a field and no coupling.
    if (is.data.frame(J)) terms$labels <- union(terms$labels, names(h))
    if (anyDuplicated(names(h)) || !all(names(h) %in% terms$labels)) refuse("h must name distinct variables of J")
    h <- replace(numeric(length(terms$labels)), match(names(h), terms$labels), h)
    terms$variables <- length(h)
  } else if (is.data.frame(J)) {
    if (!is.null(names(h))) refuse("h has names, but the variables of J are numbers")
    if (!is.null(terms$labels)) refuse("h needs names, since a data frame gives its named variables no order")
    terms$variables <- max(terms$variables, length(h))
  }
  if (length(h) != terms$variables) refuse("h has ", length(h), " fields, but J has ", terms$variables, " variables")
  c(terms, list(fields = as.vector(h)))
}
