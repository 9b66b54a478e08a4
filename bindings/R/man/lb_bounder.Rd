\name{lb_bounder}
\alias{lb_bounder}
\alias{lb_set_options}
\alias{lb_statistic}
\alias{lb_save}
\alias{lb_restore}
\title{Make a Bounder, and Keep Its Warm Start}
\description{
A bounder holds a node of a model, a warm start, and what is proved there. It starts at the root, with no cutoff.
Set its node with \code{\link{lb_set_domains}}, work with \code{\link{lb_run}}, and ask with \code{\link{lb_bound}}.
}
\usage{
lb_bounder(model, ...)
lb_set_options(bounder, ...)
lb_statistic(bounder, name)
lb_save(bounder)
lb_restore(bounder, snapshot)
}
\arguments{
\item{model}{a model from \code{\link{lb_model}} or \code{\link{lb_read}}.}
\item{...}{named options of \file{lowbound.h}, such as \code{time_limit} in seconds, \code{nodes}, \code{sweeps},
  \code{relaxation}, \code{threads} and \code{seed}. \code{NULL} resets one. No option can make a bound wrong.}
\item{bounder}{a bounder.}
\item{name}{a statistic of \file{lowbound.h}, such as \code{"sweeps"} or \code{"nodes"}.}
\item{snapshot}{what \code{lb_save} gave for any bounder of the same model, at any node, on any machine.}
}
\value{
\code{lb_statistic} gives a count over the bounder's life. \code{lb_save} gives a snapshot of the warm start as a raw
vector, which holds no domains and no proof. The others give the bounder, which changes in place.
}
\examples{
model <- lb_model(c(2, 2)) |> lb_add_potts(1, 2, same = 3, different = 1)
bounder <- lb_bounder(model, time_limit = 10)
lb_run(bounder)
lb_bounder(model) |> lb_restore(lb_save(bounder)) |> lb_run()
}
