lb_bounder <- function(model, ...) {
  if (!inherits(model, "lowbound_model")) refuse("expected a model")
  bounder <- list(handle = .Call(C_new_bounder, model$handle), sizes = model$sizes)
  class(bounder) <- "lowbound_bounder"
  lb_set_options(bounder, ...)
  bounder
}

lb_set_options <- function(bounder, ...) {
  options <- list(...)
  if (sum(nzchar(names(options))) != length(options)) refuse("every option must be named")
  for (at in seq_along(options)) {
    value <- options[[at]]
    text <- if (is.null(value)) "default" else if (is.numeric(value)) sprintf("%.17g", value) else value
    if (!is.character(text) || length(text) != 1) refuse("option `", names(options)[at], "` takes one number or string")
    .Call(C_set_option, bounder$handle, names(options)[at], as_text(text))
  }
  invisible(bounder)
}

lb_options <- function() {
  texts <- matrix(.Call(C_option_texts), nrow = 3)
  data.frame(name = texts[1, ], default = texts[2, ], help = texts[3, ])
}

lb_statistic <- function(bounder, name) .Call(C_statistic, bounder$handle, as_text(name))

lb_save <- function(bounder) .Call(C_save_snapshot, bounder$handle)

lb_restore <- function(bounder, snapshot) {
  if (!is.raw(snapshot)) refuse("a snapshot must be a raw vector")
  .Call(C_restore_snapshot, bounder$handle, snapshot)
  invisible(bounder)
}

format.lowbound_bounder <- function(x, ...) {
  describe <- function() paste0("bound ", format(lb_bound(x)), ", best cost ", format(lb_best_cost(x)))
  summarise(x, "bounder", function() tryCatch(describe(), error = function(...) "in use"))
}
