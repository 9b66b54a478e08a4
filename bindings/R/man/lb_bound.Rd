\name{lb_bound}
\alias{lb_bound}
\alias{lb_value_bounds}
\alias{lb_live_values}
\alias{lb_twins}
\alias{lb_best_cost}
\alias{lb_best_assignment}
\alias{lb_branch}
\alias{lb_scores}
\alias{lb_probabilities}
\alias{lb_estimate}
\title{What a Bounder Knows About Its Node}
\description{These functions are valid at any time, and tell most after \code{\link{lb_run}}.}
\usage{
lb_bound(bounder)
lb_value_bounds(bounder, stop = NULL, progress = NULL)
lb_live_values(bounder)
lb_twins(bounder, variable, value)
lb_best_cost(bounder)
lb_best_assignment(bounder)
lb_branch(bounder)
lb_scores(bounder)
lb_probabilities(bounder)
lb_estimate(bounder)
}
\arguments{
\item{bounder}{a bounder from \code{\link{lb_bounder}}.}
\item{variable, value}{a variable and one of its values.}
\item{stop, progress}{callbacks, as in \code{\link{lb_run}}.}
}
\value{
A result for every value is a list with one vector for each variable.
\item{lb_bound}{The proved bound: no assignment of the node is better.}
\item{lb_value_bounds}{For every value, a proved bound on the assignments that take it. It may raise the bound.}
\item{lb_live_values}{For every value, whether it is in the node and not ruled out by hard costs or the cutoff.}
\item{lb_twins}{For each value of \code{variable}, whether a symmetry of the node maps \code{value} to it.}
\item{lb_best_cost}{The total of the best assignment known, to the nearest double, or the worst infinity.}
\item{lb_best_assignment}{That assignment, or \code{NULL}.}
\item{lb_branch}{A list of the \code{variable} to branch on and the \code{value} to try first, or \code{NULL} if no
  variable has a choice left.}
\item{lb_scores}{A score for each variable. The highest is the best to branch on.}
\item{lb_probabilities}{For every value, a weight. The most promising is highest.}
\item{lb_estimate}{The relaxation's current value. It is not proved: never prune on it.}
}
\examples{
bounder <- lb_model(c(2, 3)) |> lb_add_unary(2, c(5, 1, Inf)) |> lb_bounder()
lb_run(bounder)
lb_bound(bounder)
lb_live_values(bounder)
}
