\name{lb_copy}
\alias{lb_copy}
\alias{lb_encode}
\alias{lb_decode}
\alias{close.lowbound_model}
\alias{close.lowbound_bounder}
\title{Copy, Store or Close a Model}
\description{
Models and bounders change in place, so assigning one makes no copy. \code{lb_copy} makes one. A model also survives
\code{saveRDS}, \code{save} and the way to a worker of a cluster. A bounder does not: send its model and
\code{\link{lb_save}}.

The garbage collector frees models and bounders. \code{close} does so at once.
}
\usage{
lb_copy(model)
lb_encode(model)
lb_decode(bytes)
\method{close}{lowbound_model}(con, ...)
\method{close}{lowbound_bounder}(con, ...)
}
\arguments{
\item{model}{a model.}
\item{bytes}{what \code{lb_encode} gave, or its like in any other language of the library.}
\item{con}{a model or a bounder. The bounders of a closed model stay usable.}
\item{...}{ignored.}
}
\value{
\code{lb_encode} gives a raw vector that any machine and any later release can read. \code{lb_copy} and
\code{lb_decode} give a model, which is frozen if the first was. \code{close} gives \code{NULL}, invisibly.
}
\examples{
model <- lb_qubo_model(diag(-1, 3))
lb_copy(model) |> lb_add_row(1:3, 2, 1, "<=", 1) |> lb_solve_model()
lb_solve_model(unserialize(serialize(model, NULL)))
close(model)
}
