source("helpers/common.R")

# A copy goes its own way, however it is made, and shows the model as it was then.
through_rds <- function(model, ...) {
  path <- tempfile()
  saveRDS(model, path, ...)
  readRDS(path)
}
old_format <- function(model) through_rds(model, version = 2)
twice <- function(model) through_rds(through_rds(model))
model <- lb_model(c(2, 3), maximize = TRUE) |> lb_add_pairwise(1, 2, rbind(1:3, c(40, 50, 60)))
copies <- lapply(list(lb_copy, through_rds, old_format, old_format, twice), function(copy_of) {
  copy_of(lb_add_constant(model, 100)) |> lb_add_constant(0.5)
})
stopifnot(
  sapply(copies, lb_evaluate, c(2, 3)) == 60.5 + 100 * 1:5, lb_evaluate(model, c(2, 3)) == 560,
  fails(lb_decode(head(lb_encode(model), -1)), "damaged"),
  fails(lb_run(through_rds(lb_bounder(model))), "did not survive")
)
gctorture(TRUE)
stopifnot(lb_bound(lb_bounder(unserialize(serialize(model, NULL)))) >= 560)
gctorture(FALSE)

# The first stored format still opens.
stored <- readRDS("helpers/model-v1.rds")
stopifnot(identical(stored$sizes, 2:3), stored$maximizes, lb_solve_model(stored)$cost == 60)

# Another process solves a model.
files <- c(tempfile(), tempfile())
saveRDS(dense_model(10), files[1])
code <- "files <- commandArgs(TRUE); saveRDS(lowbound::lb_solve_model(readRDS(files[1])), files[2])"
system2(file.path(R.home("bin"), "Rscript"), shQuote(c("-e", code, files)), env = "R_TESTS=")
stopifnot(readRDS(files[2])$cost == lb_solve_model(dense_model(10))$cost)

# Closing.
bounder <- lb_bounder(dense_model(30), nodes = 1)
stopifnot(fails(lb_solve(bounder, stop = function(bound) close(bounder)), "in use"), lb_sweep(bounder, 1) == "limit")
bounder <- lb_bounder(model)
close(model)
close(model)
stopifnot(
  fails(lb_bounder(model), "the model is closed"), lb_solve(bounder) == "optimal",
  format(bounder) == "<lowbound bounder: bound 560, best cost 560>", is.null(close(bounder)),
  fails(lb_run(bounder), "the bounder is closed"), capture.output(bounder) == "<lowbound bounder: closed>",
  format(through_rds(model)) == "<lowbound model: closed>"
)

# Dropped bounders are freed in time. These would hold about a gigabyte.
resident_megabytes <- function() {
  as.numeric(gsub("\\D", "", grep("VmRSS", readLines("/proc/self/status"), value = TRUE))) / 1024
}
glibc <- suppressWarnings(try(system2("getconf", "GNU_LIBC_VERSION", stdout = TRUE, stderr = FALSE), silent = TRUE))
if (isTRUE(grepl("^glibc", glibc)) && numeric_version(sub("glibc ", "", glibc)) >= "2.33") {
  model <- lb_model(rep(3, 200))
  pairs <- utils::combn(200, 2)
  lb_add_terms(model, lb_share_table(model, matrix(c(1:8, 0), 3)), pairs[1, ], pairs[2, ], stats::rnorm(ncol(pairs)))
  before <- resident_megabytes()
  for (turn in 1:400) lb_sweep(lb_bounder(model, relaxation = "orthogonal"), 0)
  stopifnot(resident_megabytes() - before < 300)
}
