\name{lb_model}
\alias{lb_model}
\alias{lb_read}
\alias{lb_parse}
\alias{lb_add_variables}
\alias{lb_add_constant}
\alias{lb_add_unary}
\alias{lb_add_unaries}
\alias{lb_add_pairwise}
\alias{lb_add_potts}
\alias{lb_evaluate}
\title{Build or Read a Model}
\description{
A model is a sum of costs on variables, under constraints. Variables and their values count from 1. The
\code{lb_add_} functions change the model in place, and costs on the same variables add up. A model freezes once it
is read, evaluated or given to \code{\link{lb_bounder}}. \code{\link{lb_add_terms}} has more kinds of costs, and
\code{\link{lb_add_row}} the constraints.
}
\usage{
lb_model(sizes = integer(), maximize = FALSE)
lb_read(path, format = NULL, evidence = NULL, row_tolerance = NULL,
        parts = NULL)
lb_parse(content, format = NULL, evidence = NULL, row_tolerance = NULL,
        parts = NULL)
lb_add_variables(model, sizes)
lb_add_constant(model, cost)
lb_add_unary(model, variable, costs)
lb_add_unaries(model, costs)
lb_add_pairwise(model, first, second, costs)
lb_add_potts(model, first, second, same, different)
lb_evaluate(model, assignment)
}
\arguments{
\item{sizes}{the number of values of each variable.}
\item{maximize}{whether the greatest total is best.}
\item{path}{a file, plain or compressed.}
\item{content}{what such a file would hold, as lines of text or a raw vector.}
\item{format}{\code{"wcsp"}, \code{"cfn"}, \code{"uai"}, \code{"lg"}, \code{"qpbo"}, \code{"maxcut"},
  \code{"opb"}, \code{"lp"}, \code{"qap"}, \code{"qubo"}, \code{"qs"}, \code{"coo"}, \code{"matrix"},
  \code{"edges"}, \code{"mps"} or \code{"wcnf"}, or \code{NULL} to go by the suffix or the content.}
\item{evidence}{a file of observed values, or for \code{lb_parse} its content, or \code{NULL}.}
\item{row_tolerance}{as in \code{\link{lb_set_row_tolerance}}, or \code{NULL} for its default.}
\item{parts}{for a graph, the most parts of its cut, or \code{Inf}. The variables get fewer values if some optimum
  fits those.}
\item{model}{a model.}
\item{cost}{a cost for every assignment. Here and below, \code{Inf} forbids, also in a model that maximises.}
\item{variable, first, second}{variables.}
\item{costs}{a vector with one cost for each value, or a matrix with a row for each value of \code{first} and a column
  for each value of \code{second}. \code{lb_add_unaries} takes the costs of all variables: one variable after another
  in a vector, or in an array whose last dimension is the values, such as a matrix with a row for each variable.}
\item{same, different}{the costs where the two variables take the same value, and elsewhere.}
\item{assignment}{one value for each variable.}
}
\value{
\code{lb_evaluate} gives the total, or the worst infinity if the assignment is infeasible. The others give the model.
Its element \code{sizes} holds the domain sizes. Its element \code{maximizes} is \code{TRUE} if the greatest total is
best, and its bounds are then upper bounds. After reading, show the user \code{\link{lb_warnings}}.
}
\examples{
model <- lb_model(c(2, 3)) |>
  lb_add_unary(1, c(0, 1)) |>
  lb_add_pairwise(1, 2, rbind(c(4, 2, Inf), c(7, 9, 3)))
lb_evaluate(model, c(2, 3))
}
