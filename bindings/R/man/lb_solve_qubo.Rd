\name{lb_solve_qubo}
\alias{lowbound}
\alias{lb_solve_qubo}
\alias{lb_solve_ising}
\alias{lb_solve_max_cut}
\alias{lb_solve_qap}
\alias{lb_solve_model}
\alias{lb_qubo_model}
\alias{lb_ising_model}
\alias{lb_max_cut_model}
\alias{lb_qap_model}
\title{From a Matrix, a Graph or a Model to a Proved Answer}
\description{
\describe{
\item{\code{lb_solve_qubo}}{finds the vector \code{x} of 0 and 1 for which \code{x \%*\% Q \%*\% x} is least.}
\item{\code{lb_solve_ising}}{finds the vector \code{s} of +1 and -1 for which \code{h \%*\% s + s \%*\% J \%*\% s} is
  least. A symmetric \code{J} so counts each pair twice.}
\item{\code{lb_solve_max_cut}}{puts each node on side 0 or 1, so that the edges between the sides weigh most.}
\item{\code{lb_solve_qap}}{gives each facility its own location \code{p}, so that \code{sum(flows * distances[p, p])}
  is least.}
\item{\code{lb_solve_model}}{finds the optimum of any model from \code{\link{lb_model}} or \code{\link{lb_read}}.
  \code{\link{lb_solve_many}} lists its best assignments.}
}
The \code{_model} functions give the model instead, to add constraints to or for \code{\link{lb_bounder}}. There the
values count from 1: value 1 is the bit 0, the spin +1 or the side 0. \code{\link{lb_solve_k_cut}} has
partitions into more parts.
}
\usage{
lb_solve_qubo(Q, ..., maximize = FALSE)
lb_solve_ising(h, J, ..., maximize = FALSE)
lb_solve_max_cut(graph, ...)
lb_solve_qap(flows, distances, ..., maximize = FALSE)
lb_solve_model(model, ..., proof = NULL,
               stop = NULL, improved = NULL, progress = NULL)

lb_qubo_model(Q, maximize = FALSE)
lb_ising_model(h, J, maximize = FALSE)
lb_max_cut_model(graph)
lb_qap_model(flows, distances, maximize = FALSE)
}
\arguments{
\item{Q, J, flows}{a square matrix, dense or from the Matrix package, or a data frame with the columns \code{from},
  \code{to} and perhaps \code{weight}. Its variables are whole numbers from 1, or names. The columns of a matrix
  are matched to its rows by their names, if both have some.}
\item{graph}{the same, or a graph from igraph. A matrix must be symmetric or triangular, and each edge counts once.}
\item{h}{a field for each variable, or \code{NULL}. Names are matched to those of \code{J}, if it has any.
  With a data frame of names, \code{h} must have names too.}
\item{distances}{a square matrix or a \code{dist} object. It can have spare locations.}
\item{model}{a model.}
\item{...}{options such as \code{time_limit} in seconds, which \code{\link{lb_bounder}} lists, \code{proof} and the
  callbacks.}
\item{maximize}{whether the greatest total is best.}
\item{proof}{a file that \code{\link{lb_prove}} writes after the search, under the same \code{stop}. The bound and the
  status are then what it holds. The search gets 40\% of \code{time_limit}, and the proof the rest. It is about the
  model from the matching \code{_model} function.}
\item{stop, improved, progress}{callbacks, as in \code{\link{lb_solve}}.}
}
\value{
The \code{_model} functions give a model, and the others a list of class \code{lowbound_result}:
\item{status}{\code{"optimal"} or \code{"infeasible"}, or else why the search stopped early: \code{"limit"} or
  \code{"target"}.}
\item{bound}{No assignment is better. This is proved whatever the status.}
\item{cost}{The total of the assignment, or the worst infinity if there is none.}
\item{gap}{The distance between the bound and the cost, as a share of the larger.}
\item{assignment}{A value for each variable, with the names that the input has, or \code{NULL}.}
}
\examples{
lb_solve_qubo(rbind(c(-2, 3), c(0, -1)))
lb_solve_max_cut(data.frame(from = c("a", "b", "c"), to = c("b", "c", "a"), weight = 1:3))
}
