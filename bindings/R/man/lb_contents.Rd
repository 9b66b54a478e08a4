\name{lb_contents}
\alias{lb_contents}
\alias{lb_open_copy}
\alias{lb_write}
\title{Read a Model Back, Extend It or Write It}
\description{
\code{lb_contents} gives a model's costs and rows, also if it came from a file. \code{lb_open_copy} gives a copy that
can be extended, with the names and the top of any file. \code{lb_write} writes a file that toulbar2 or SCIP reads.
Each freezes the model.
}
\usage{
lb_contents(model)
lb_open_copy(model)
lb_write(model, path, format = NULL)
}
\arguments{
\item{model}{a model.}
\item{path}{the file to write.}
\item{format}{\code{"cfn"}, \code{"wcsp"} or \code{"lp"}, or \code{NULL} to go by the suffix. \code{"wcsp"} takes only
  a minimisation in integers from 0 up.}
}
\value{
\code{lb_write} gives, invisibly, the most by which the file's digits can have changed a total. \code{lb_contents}
gives a list, in which each number is the nearest double.
\item{functions}{They add up to the total: the constant, one for each variable, the pairs, and then the larger ones.
  Each has the \code{variables}, \code{tuples}, \code{costs} and \code{default} of \code{\link{lb_add_tuples}}.}
\item{rows}{In the order of adding. Each has the \code{variables}, \code{values}, \code{other_variables},
  \code{other_values} and \code{coefficients} of \code{\link{lb_add_quadratic_row}}, whose sum lies from \code{low} to
  \code{high}. An all-different constraint has one for each value, and a row of real numbers up to two of integers.}
\item{top}{A total that is this or worse is infeasible. It is the worst infinity unless a file set it.}
}
\examples{
model <- lb_parse(c("ann bob 2", "bob cy 1"), format = "edges") |>
  lb_open_copy() |>
  lb_add_row(1:3, 2, 1, "<=", 1)
lb_contents(model)$rows
lb_write(model, tempfile(fileext = ".lp"))
}
