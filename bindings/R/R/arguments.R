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

as_variables <- function(owner, variables) {
  if (!are_whole(variables, 1L, length(owner$sizes))) {
    for (variable in as.list(variables)) as_variable(owner, variable)
    refuse("variables must be numbers")
  }
  as.integer(variables) - 1L
}

# One value for each of `variables`, which are known to be in range.
as_values <- function(owner, variables, values) {
  if (length(values) != length(variables)) refuse("expected ", length(variables), " values")
  sizes <- owner$sizes[variables]
  if (!are_whole(values, 1L, sizes)) {
    odd <- which(!mapply(are_whole, values, 1L, sizes))[1]
    if (is.na(odd)) refuse("values must be numbers")
    refuse("value ", values[odd], " is out of range: variable ", variables[odd], " has the values 1 to ", sizes[odd])
  }
  as.integer(values) - 1L
}

as_assignment <- function(owner, assignment) {
  tryCatch(as_values(owner, seq_along(owner$sizes), assignment), error = function(failure) {
    refuse("an assignment must hold one value of each variable; ", conditionMessage(failure))
  })
}

# A matrix with a column for each tuple, from one with a row for each.
as_tuples <- function(owner, variables, tuples) {
  if (is.data.frame(tuples)) tuples <- as.matrix(tuples)
  if (!is.matrix(tuples) || ncol(tuples) != length(variables)) {
    refuse("the tuples must be a matrix with a column for each of the ", length(variables), " variables")
  }
  matrix(as_values(owner, rep(variables, nrow(tuples)), c(t(tuples))), ncol(tuples), nrow(tuples))
}

as_shared <- function(table) as_whole(table, "a shared table", 1L) - 1L

recycled <- function(x, count) if (length(x) == 1) rep(x, count) else x

as_flag <- function(flag, what) {
  if (!isTRUE(flag) && !isFALSE(flag)) refuse(what, " must be TRUE or FALSE")
  flag
}

as_bytes <- function(content) {
  if (is.raw(content)) return(content)
  if (!is.character(content) || anyNA(content)) refuse("expected lines of text, or a raw vector")
  # Bytes that the locale lacks stay as they are. enc2utf8 would spell them out, as <c3><a9>.
  is_foreign <- Encoding(content) == "unknown" & is.na(iconv(content, "", "UTF-8"))
  if (any(is_foreign)) Encoding(content[is_foreign]) <- "UTF-8"
  charToRaw(paste0(enc2utf8(content), "\n", collapse = ""))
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

# In the locale's own encoding, or in UTF-8 if the locale lacks its letters.
as_path <- function(path) {
  if (Encoding(as_text(path)) %in% c("UTF-8", "latin1")) {
    native <- iconv(enc2utf8(path), "UTF-8", "")
    path <- if (is.na(native)) enc2utf8(path) else native
  }
  Encoding(path) <- "unknown"
  path.expand(path)
}

as_callback <- function(callback) {
  if (!is.null(callback) && !is.function(callback)) refuse("a callback must be a function or NULL")
  callback
}
