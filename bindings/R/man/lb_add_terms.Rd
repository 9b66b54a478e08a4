\name{lb_add_terms}
\alias{lb_share_table}
\alias{lb_add_shared}
\alias{lb_add_terms}
\alias{lb_add_sparse}
\alias{lb_add_function}
\alias{lb_add_tuples}
\title{Add Shared and Sparse Tables, and Larger Functions}
\description{
\code{lb_share_table} stores a matrix once. \code{lb_add_shared} adds it on a pair, and \code{lb_add_terms} adds a
multiple of it on each of many pairs. A term that has one variable twice adds the diagonal. Products are exact.

\code{lb_add_function} adds a table on any number of variables. \code{lb_add_tuples} adds one that is \code{default}
except at the listed tuples, and \code{lb_add_sparse} does that for a pair.
}
\usage{
lb_share_table(model, costs)
lb_add_shared(model, first, second, table)
lb_add_terms(model, table, first, second, weights = 1)
lb_add_sparse(model, first, second, tuples, costs, default = 0)
lb_add_function(model, variables, costs)
lb_add_tuples(model, variables, tuples, costs, default = 0)
}
\arguments{
\item{model}{a model from \code{\link{lb_model}}.}
\item{costs}{an array with a dimension for each variable, or with \code{tuples} a cost for each, or one for all.}
\item{first, second}{the variables of the rows and of the columns. \code{lb_add_terms} takes one of each for each term.}
\item{table}{what \code{lb_share_table} gave for this model.}
\item{weights}{a finite number for each term, or one for all.}
\item{variables}{different variables.}
\item{tuples}{a matrix with a row for each tuple, and a column for each variable.}
\item{default}{the cost of every other tuple.}
}
\value{\code{lb_share_table} gives the table's number. The others give the model, invisibly. It changes in place.}
\examples{
# A ring of five variables with three values each, where neighbours pay for agreeing.
model <- lb_model(rep(3, 5))
lb_add_terms(model, lb_share_table(model, diag(3)), 1:5, c(2:5, 1))
lb_add_tuples(model, c(1, 3, 5), rbind(c(1, 1, 2)), costs = -4)
lb_solve_model(model)
}
