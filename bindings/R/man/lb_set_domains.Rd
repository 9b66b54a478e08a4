\name{lb_set_domains}
\alias{lb_set_domains}
\alias{lb_fix}
\alias{lb_remove}
\alias{lb_offer}
\alias{lb_push}
\alias{lb_pop}
\alias{lb_set_cutoff}
\alias{lb_set_constant}
\alias{lb_set_unary}
\alias{lb_set_pairwise}
\title{Change a Bounder's Node or Costs}
\description{
\code{lb_set_domains} moves to any node. \code{lb_fix} removes every other value of a variable, and \code{lb_remove}
removes one. \code{lb_push} saves the domains, bound and warm start on a stack, and \code{lb_pop} returns to them.
\code{lb_offer} gives the bounder an assignment to start from.

The last three functions replace costs, for this bounder alone. Like the cutoff, they hold at all nodes, and
\code{lb_pop} does not undo them.
}
\usage{
lb_set_domains(bounder, allowed)
lb_fix(bounder, variable, value)
lb_remove(bounder, variable, value)
lb_offer(bounder, assignment)
lb_push(bounder)
lb_pop(bounder)
lb_set_cutoff(bounder, cutoff)
lb_set_constant(bounder, cost)
lb_set_unary(bounder, variable, costs)
lb_set_pairwise(bounder, first, second, costs)
}
\arguments{
\item{bounder}{a bounder from \code{\link{lb_bounder}}.}
\item{allowed}{a list with a logical vector for each variable, as from \code{\link{lb_live_values}}.}
\item{variable, first, second}{variables.}
\item{value}{a value of \code{variable}.}
\item{assignment}{one value for each variable.}
\item{cutoff}{only totals strictly better than this matter. The worst infinity clears it.}
\item{cost, costs}{as in \code{\link{lb_model}}.}
}
\value{
\code{lb_offer} says whether the assignment was kept: it must be feasible, in the node and the best known there. The
others give the bounder, invisibly. It changes in place.
}
\examples{
bounder <- lb_model(3) |> lb_add_unary(1, c(5, 1, 8)) |> lb_bounder()
bounder |> lb_push() |> lb_remove(1, 2) |> lb_set_cutoff(4) |> lb_run()
lb_pop(bounder)
}
