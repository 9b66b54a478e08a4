\name{lb_solve_many}
\alias{lb_solve_many}
\alias{lb_enumerate}
\alias{lb_min_marginals}
\title{Go On Past the Optimum}
\description{
\code{lb_solve_many} lists a model's best assignments, the best first and ties in any order. \code{lb_enumerate}
streams such a list, of the assignments of a node that beat the cutoff. \code{lb_min_marginals} finds the best total
of the node's assignments that take each value. The options \code{gap} and \code{target} play no part.
}
\usage{
lb_solve_many(model, ..., count = Inf, within = Inf, distance = 1,
              stop = NULL, improved = NULL, progress = NULL)
lb_enumerate(bounder, found, count = Inf, within = Inf, distance = 1,
             stop = NULL, improved = NULL, progress = NULL)
lb_min_marginals(bounder, stop = NULL, progress = NULL)
}
\arguments{
\item{model}{a model.}
\item{...}{the options of \code{\link{lb_bounder}}.}
\item{count}{the most assignments to list.}
\item{within}{list only those whose total is within this of the optimum.}
\item{distance}{each is the best that differs from all before it in at least this many variables.}
\item{stop, improved, progress}{callbacks, as in \code{\link{lb_solve}}.}
\item{bounder}{a bounder from \code{\link{lb_bounder}}.}
\item{found}{a function of the cost, the assignment, and whether that is proved to come next. \code{TRUE} ends the
  list. After a stop, the best others that were found follow unproved.}
}
\value{
\code{lb_enumerate} gives a status: that of a search if the list is whole, and otherwise
\code{"limit"}.

\code{lb_solve_many} gives a list of that \code{status}, a proved \code{bound} on the optimum, the \code{costs}, a
matrix of \code{assignments} with a row for each, and the number \code{proved} of the first that are proved to be in
their places.

\code{lb_min_marginals} gives a list of the \code{status} and the \code{totals}, with one vector for each variable.
Each is a proved bound. Unless the status is \code{"limit"}, those that beat the cutoff are exact.
}
\examples{
model <- lb_model(c(2, 3)) |> lb_add_pairwise(1, 2, matrix(6:1, 2))
lb_solve_many(model, count = 3)
lb_enumerate(lb_bounder(model), function(cost, assignment, proved) print(cost), within = 1)
lb_min_marginals(lb_bounder(model))
}
