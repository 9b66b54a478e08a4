source("helpers/common.R")

# Paths and text keep their letters in a locale that lacks them.
invisible(Sys.setlocale("LC_CTYPE", "C"))
letter <- rawToChar(as.raw(c(0xc3, 0xa9)))
path <- paste0(tempfile(), letter, ".edgelist")
writeLines("a b 2", path)
marked <- path
Encoding(marked) <- "UTF-8"
for (spelling in list(path, marked, iconv(marked, "UTF-8", "latin1"))) {
  stopifnot(lb_variable_names(lb_read(spelling)) == c("a", "b"))
}
name <- lb_variable_names(lb_parse(paste(letter, "b 2"), "edges"))[1]
stopifnot(identical(charToRaw(name), charToRaw(letter)))
