\name{lb_add_row}
\alias{lb_add_row}
\alias{lb_add_quadratic_row}
\alias{lb_add_all_different}
\alias{lb_set_row_tolerance}
\title{Add Constraints}
\description{
\code{lb_add_row} adds a linear constraint. Each term counts its coefficient if its variable takes its
value. In \code{lb_add_quadratic_row} its other variable must take its other value too, so a term that names one value
twice is linear. \code{lb_add_all_different} forbids any two of the variables to take the same value.

A row of integers and decimals of up to nine digits is exact, so 0.1 + 0.2 is 0.3. One with longer numbers holds within
a relative tolerance, and \code{\link{lb_warnings}} says so. \code{lb_set_row_tolerance} sets that for the rows that are
added afterwards.
}
\usage{
lb_add_row(model, variables, values, coefficients, relation, bound)
lb_add_quadratic_row(model, variables, values, other_variables, other_values,
                     coefficients, relation, bound)
lb_add_all_different(model, variables)
lb_set_row_tolerance(model, tolerance)
}
\arguments{
\item{model}{a model from \code{\link{lb_model}}. \code{lb_add_row} also takes a bounder: see
  \code{\link{lb_switch_row}}.}
\item{variables}{variables.}
\item{other_variables}{one for each of \code{variables}.}
\item{values, other_values, coefficients}{one for each of \code{variables}, or one for all.}
\item{relation}{\code{"<="}, \code{">="} or \code{"=="}.}
\item{bound}{what the sum is compared with.}
\item{tolerance}{at least 0 and below 1. It is 1e-9 at first, and 0 makes rows exact.}
}
\value{The model or the bounder, invisibly. It changes in place.}
\examples{
# A knapsack, in which value 2 packs an item.
lb_qubo_model(diag(c(5, 4, 3)), maximize = TRUE) |>
  lb_add_row(1:3, values = 2, coefficients = c(4, 3, 2), "<=", 6) |>
  lb_solve_model()
}
