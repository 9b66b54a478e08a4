\name{lb_run}
\alias{lb_run}
\alias{lb_sweep}
\alias{lb_round}
\alias{lb_solve}
\alias{lb_begin_visit}
\alias{lb_end_visit}
\title{Bound or Solve a Node}
\description{
\code{lb_run} bounds the node. With a cutoff it learns how much effort pays, so call it at every node.
\code{lb_sweep} makes a given number of sweeps instead. \code{lb_round} looks for a good assignment, and
\code{lb_solve} searches the node exactly.

\code{lb_begin_visit} says whether a node of your own search deserves a visit now. If so, the work until
\code{lb_end_visit} stops when the visit's time is spent.

An interrupt, or an error in a callback, ends the work and then reaches the caller as usual. The bounder keeps what it
has proved.
}
\usage{
lb_run(bounder, stop = NULL, progress = NULL)
lb_sweep(bounder, count, stop = NULL, progress = NULL)
lb_round(bounder, stop = NULL, progress = NULL)
lb_solve(bounder, stop = NULL, improved = NULL, progress = NULL)
lb_begin_visit(bounder, share, host_bound)
lb_end_visit(bounder)
}
\arguments{
\item{bounder}{a bounder from \code{\link{lb_bounder}}. Its own callbacks cannot use it.}
\item{stop}{a function of the bound so far, called about every millisecond. \code{TRUE} ends the work.}
\item{count}{how many sweeps to make.}
\item{improved}{a function of the cost and the assignment, called for each better assignment.}
\item{progress}{a function of a list with \code{seconds}, \code{bound}, \code{cost}, \code{gap}, \code{nodes} and
  \code{cause}, called when the bound or the cost improves.}
\item{share}{the share of your own time that visits may take, such as 0.1.}
\item{host_bound}{your own bound at the node. It may be infinite.}
}
\value{
\code{lb_begin_visit} gives \code{TRUE} or \code{FALSE}. \code{lb_round} and \code{lb_end_visit} give the bounder,
invisibly. The others say why they ended, and \code{\link{lb_bound}} is proved in every case.
\item{"pruned"}{No assignment of the node is better than the cutoff.}
\item{"branch"}{The cutoff is out of reach, or branching looks cheaper than proving it.}
\item{"optimal"}{The best assignment is optimal at the node.}
\item{"infeasible"}{The node has no feasible assignment, and there is no cutoff.}
\item{"converged"}{More sweeps would gain less than the option \code{tolerance}.}
\item{"target"}{The bound reached the option \code{target}.}
\item{"limit"}{A limit on sweeps, nodes or time was reached, or \code{stop} asked to stop.}
}
\examples{
bounder <- lb_model(c(2, 3)) |> lb_add_pairwise(1, 2, matrix(6:1, 2)) |> lb_bounder()
lb_solve(bounder, improved = function(cost, assignment) print(cost))
lb_best_assignment(bounder)
}
