# Each function checks an argument, and gives it in the form that the C code takes.

refuse <- function(...) stop(..., call. = FALSE)

are_whole <- function(x, least, most = .Machine$integer.max) {
  is.numeric(x) && !anyNA(x) && all(x >= least & x <= most & x == trunc(x))
}

as_whole <- function(x, what, least, most = .Machine$integer.max) {
  if (length(x) != 1 || !are_whole(x, least, most)) {
    refuse(what, " must be a whole number from ", least, " to ", most)
  }
  as.integer(x)
}

as_variable <- function(owner, variable) as_whole(variable, "a variable", 1L, length(owner$sizes)) - 1L

size_of <- function(owner, variable) owner$sizes[[as_variable(owner, variable) + 1L]]

as_value <- function(owner, variable, value) {
  as_whole(value, paste("a value of variable", variable), 1L, size_of(owner, variable)) - 1L
}

as_costs <- function(costs, count = 1L) {
  if (!is.numeric(costs) || length(costs) != count || anyNA(costs)) {
    refuse("expected ", count, ngettext(count, " number", " numbers"), ", with no NA")
  }
  as.double(costs)
}

# The library's tables are row-major.
as_table <- function(owner, first, second, costs) {
  shape <- c(size_of(owner, first), size_of(owner, second))
  if (!is.matrix(costs) || any(dim(costs) != shape)) {
    refuse("the costs must be a ", shape[1], " x ", shape[2], " matrix")
  }
  as_costs(t(costs), prod(shape))
}

as_text <- function(text) {
  if (!is.character(text) || length(text) != 1 || is.na(text)) refuse("expected one string")
  text
}

as_callback <- function(callback) {
  if (!is.null(callback) && !is.function(callback)) refuse("a callback must be a function or NULL")
  callback
}
