# Reading a model back, extending it, and writing it to a file.

lb_contents <- function(model) {
  numbers <- .Call(C_model_contents, model$handle)
  list(
    functions = lapply(seq_len(numbers[1]) - 1, function_of, model = model),
    rows = lapply(seq_len(numbers[2]) - 1, row_of, model = model),
    top = numbers[3]
  )
}

function_of <- function(model, index) {
  parts <- .Call(C_model_function, model$handle, index)
  parts$variables <- parts$variables + 1L
  parts$tuples <- matrix(parts$tuples + 1L, length(parts$costs), length(parts$variables), byrow = TRUE)
  parts
}

row_of <- function(model, index) {
  parts <- .Call(C_model_row, model$handle, index)
  parts[1:4] <- lapply(parts[1:4], `+`, 1L)
  parts
}

lb_open_copy <- function(model) wrap_model(.Call(C_model_open_copy, model$handle))

lb_write <- function(model, path, format = NULL) {
  if (!is.null(format)) format <- as_text(format)
  invisible(.Call(C_model_write, model$handle, as_path(path), format))
}
