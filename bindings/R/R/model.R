# An environment, so that every reference to a model sees the variables that are added later.
wrap_model <- function(handle) {
  model <- list(handle = handle, sizes = .Call(C_model_sizes, handle), maximizes = .Call(C_model_maximizes, handle))
  structure(list2env(model, parent = emptyenv()), class = "lowbound_model")
}

lb_model <- function(sizes = integer(), maximize = FALSE) {
  model <- wrap_model(.Call(C_model_new, as_flag(maximize, "maximize")))
  lb_add_variables(model, sizes)
  model
}

lb_read <- function(path, format = NULL, evidence = NULL, row_tolerance = NULL, parts = NULL) {
  if (!is.null(format)) format <- as_text(format)
  if (!is.null(evidence)) evidence <- as_path(evidence)
  if (!is.null(row_tolerance)) row_tolerance <- as_costs(row_tolerance)
  into_parts(wrap_model(.Call(C_model_read, as_path(path), format, evidence, row_tolerance)), parts)
}

lb_parse <- function(content, format = NULL, evidence = NULL, row_tolerance = NULL, parts = NULL) {
  if (!is.null(format)) format <- as_text(format)
  evidence <- if (is.null(evidence)) raw() else as_bytes(evidence)
  if (!is.null(row_tolerance)) row_tolerance <- as_costs(row_tolerance)
  into_parts(wrap_model(.Call(C_model_parse, as_bytes(content), format, evidence, row_tolerance)), parts)
}

# Uses up the model of a cut, and gives that of a partition.
into_parts <- function(cut, parts) {
  if (is.null(parts)) return(cut)
  force(cut)
  on.exit(close(cut))
  if (length(parts) != 1 || !are_whole(parts, 1, Inf)) refuse("parts must be a whole number from 1 up")
  wrap_model(.Call(C_model_with_parts, cut$handle, as.integer(min(parts, .Machine$integer.max))))
}

lb_encode <- function(model) .Call(C_model_encode, model$handle)

lb_decode <- function(bytes) {
  if (!is.raw(bytes)) refuse("a stored model must be a raw vector")
  wrap_model(.Call(C_model_decode, bytes))
}

lb_copy <- function(model) lb_decode(lb_encode(model))

lb_evaluate <- function(model, assignment) .Call(C_model_evaluate, model$handle, as_assignment(model, assignment))

lb_count <- function(model, name) .Call(C_model_count, model$handle, as_text(name))

lb_format <- function(model) {
  name <- .Call(C_model_format, model$handle)
  if (nzchar(name)) name
}

lb_warnings <- function(model) strsplit(.Call(C_model_warnings, model$handle), "\n", fixed = TRUE)[[1]]

lb_variable_names <- function(model) {
  names_of(model, length(model$sizes), function(variable) .Call(C_model_variable_name, model$handle, variable))
}

lb_value_names <- function(model, variable) {
  number <- as_variable(model, variable)
  names_of(model, size_of(model, variable), function(value) .Call(C_model_value_name, model$handle, number, value))
}

# With no file to name them, the library would count them from 0.
names_of <- function(model, count, name_of) {
  if (is.null(lb_format(model))) as.character(seq_len(count)) else vapply(seq_len(count) - 1L, name_of, "")
}

format.lowbound_model <- function(x, ...) {
  summarise(x, "model", function() {
    goal <- if (x$maximizes) "maximised" else "minimised"
    doubts <- if (length(lb_warnings(x))) ", with warnings"
    paste0(length(x$sizes), " variables, ", sum(x$sizes), " values, ", goal, doubts)
  })
}
