# What models, bounders and results share.

summarise <- function(owner, kind, describe) {
  paste0("<lowbound ", kind, ": ", if (.Call(C_is_closed, owner$handle)) "closed" else describe(), ">")
}

print.lowbound_model <- print.lowbound_bounder <- print.lowbound_result <- function(x, ...) {
  writeLines(format(x, ...))
  invisible(x)
}

close.lowbound_model <- close.lowbound_bounder <- function(con, ...) invisible(.Call(C_close_handle, con$handle))

# The library's messages count from 0. Each index in them follows one of these words.
index_pattern <- "(?<=variable |variables |value |row |column |entry |term |tuple |table |\\d and )\\d+"

refuse_from_one <- function(message) {
  indices <- gregexpr(index_pattern, message, perl = TRUE)
  regmatches(message, indices) <- list(sprintf("%.0f", as.numeric(regmatches(message, indices)[[1]]) + 1))
  refuse(message)
}
