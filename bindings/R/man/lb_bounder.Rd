\name{lb_bounder}
\alias{lb_bounder}
\alias{lb_set_options}
\alias{lb_options}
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
lb_options()
lb_statistic(bounder, name)
lb_save(bounder)
lb_restore(bounder, snapshot)
}
\arguments{
\item{model}{a model from \code{\link{lb_model}} or \code{\link{lb_read}}.}
\item{...}{named options, as listed below. \code{NULL} resets one. No option can make a bound wrong.}
\item{bounder}{a bounder.}
\item{name}{a statistic of \file{lowbound.h}, such as \code{"sweeps"} or \code{"nodes"}.}
\item{snapshot}{what \code{lb_save} gave for any bounder of the same model, at any node, on any machine.}
}
\section{Options}{\describe{
% The options, from `make header`.
\item{\code{relaxation}, by default auto}{Which relaxation gives the bound: \code{auto}, \code{orthogonal}, \code{bcd}, \code{lasserre}, \code{lp}, \code{dnn} or \code{cycles}.}
\item{\code{rank}, by default none}{The length of the relaxation's vectors, from 1 to 4096. With none, it is chosen for the node.}
\item{\code{sweeps}, by default none}{The most sweeps in one run, or at one node of a search.}
\item{\code{tolerance}, by default 0.0001}{A run has converged when about this share of the bound is left to gain.}
\item{\code{target}, by default none}{A call stops as soon as its proved bound reaches this total.}
\item{\code{time_limit}, by default none}{The most seconds of wall time for one call. The command counts them from when the file is read.}
\item{\code{roundings}, by default none}{How many roundings to try; 0 looks for no assignment. With none, a node with a cutoff gets one, and any other a thorough search. Past 32, each only buys more local search, so 1e9 fills any time limit.}
\item{\code{nodes}, by default none}{The most nodes in one search.}
\item{\code{gap}, by default none}{An assignment counts as optimal when the bound is within this share of its total. With none, integer and decimal costs are solved exactly, and real ones to 1e-12.}
\item{\code{memory_limit}, by default 2147483648}{The most bytes that a bounder and its threads take beside the model. Past it, bounds get weaker or slower.}
\item{\code{threads}, by default 1}{The threads that a call may use, from 1 to 256, the caller's included. No thread outlives its call.}
\item{\code{seed}, by default 0}{Seeds every random choice.}
% The end of the options.
}}
\value{
\code{lb_options} gives a data frame with the name, the default and the help of each option.
\code{lb_statistic} gives a count over the bounder's life. \code{lb_save} gives a snapshot of the warm start as a raw
vector, which holds no domains and no proof. The others give the bounder, which changes in place.
}
\examples{
model <- lb_model(c(2, 2)) |> lb_add_potts(1, 2, same = 3, different = 1)
bounder <- lb_bounder(model, time_limit = 10)
lb_run(bounder)
lb_bounder(model) |> lb_restore(lb_save(bounder)) |> lb_run()
}
