\name{lb_add_row}
\alias{lb_add_row}
\alias{lb_add_all_different}
\title{Add Constraints}
\description{
\code{lb_add_row} adds a linear constraint in whole numbers. Each term counts its coefficient if its variable takes its
value. \code{lb_add_all_different} forbids any two of the variables to take the same value.
}
\usage{
lb_add_row(model, variables, values, coefficients, relation, bound)
lb_add_all_different(model, variables)
}
\arguments{
\item{model}{a model from \code{\link{lb_model}}.}
\item{variables}{variables.}
\item{values, coefficients}{one for each of \code{variables}, or one for all.}
\item{relation}{\code{"<="}, \code{">="} or \code{"=="}.}
\item{bound}{what the sum is compared with.}
}
\value{The model, invisibly. It changes in place.}
\examples{
# A knapsack, in which value 2 packs an item.
lb_qubo_model(diag(c(5, 4, 3)), maximize = TRUE) |>
  lb_add_row(1:3, values = 2, coefficients = c(4, 3, 2), "<=", 6) |>
  lb_solve_model()
}
