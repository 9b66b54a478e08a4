\name{lb_explain}
\alias{lb_explain}
\alias{lb_underestimate}
\alias{lb_multipliers}
\title{The Reason for a Prune, and the Duals}
\description{What lies behind a node's bound, for a search that learns clauses or adds cuts.}
\usage{
lb_explain(bounder, stop = NULL)
lb_underestimate(bounder, stop = NULL)
lb_multipliers(bounder, stop = NULL)
}
\arguments{
\item{bounder}{a bounder from \code{\link{lb_bounder}}.}
\item{stop}{a callback, as in \code{\link{lb_run}}.}
}
\value{
\item{lb_explain}{After a prune, domains as \code{\link{lb_set_domains}} takes them, which include the node's and in
  which the prune holds too. So a better assignment takes some value outside them, which is a clause for
  \code{\link{lb_add_row}}. Values that were gone at the first \code{\link{lb_push}} stay out.}
\item{lb_underestimate}{A list of a \code{constant} and the \code{terms}, with one vector for each variable. For each
  assignment of the node that beats the cutoff, the constant plus the terms of its values is a proved bound on its
  total. A value that is not live gets the worst infinity.}
\item{lb_multipliers}{For each of the \code{\link{lb_row_count}} rows, about how fast the node's linear relaxation
  grows with the row's bound. They are not proved.}
}
\examples{
bounder <- lb_model(c(2, 2)) |> lb_add_unary(1, c(0, 5)) |> lb_bounder()
lb_underestimate(bounder)
bounder |> lb_set_cutoff(3) |> lb_push() |> lb_fix(1, 2) |> lb_fix(2, 1) |> lb_run()
lb_explain(bounder)
}
