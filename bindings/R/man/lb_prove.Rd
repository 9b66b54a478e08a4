\name{lb_prove}
\alias{lb_prove}
\title{Write a Proof}
\description{
Writes a proof of the node's present bound, up to any cutoff, and of its best assignment. The program
\command{lowbound-check} verifies it against the file from \code{\link{lb_write}}, which must also hold any costs and
rows that this bounder has changed.

It searches again. If a limit, \code{stop}, an error or an interrupt ends that first, it lowers the bound to what the
proof holds.
}
\usage{lb_prove(bounder, path, stop = NULL)}
\arguments{
\item{bounder}{a bounder from \code{\link{lb_bounder}}.}
\item{path}{the file to write.}
\item{stop}{a callback, as in \code{\link{lb_run}}.}
}
\value{A status as from \code{\link{lb_run}}. It is \code{"limit"} if the proof was ended first.}
\examples{
model <- lb_model(c(2, 3)) |> lb_add_pairwise(1, 2, matrix(6:1, 2))
bounder <- lb_bounder(model)
lb_solve(bounder)
lb_prove(bounder, tempfile(fileext = ".proof"))
lb_write(model, tempfile(fileext = ".cfn"))
}
