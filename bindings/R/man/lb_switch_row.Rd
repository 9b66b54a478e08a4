\name{lb_switch_row}
\alias{lb_switch_row}
\alias{lb_row_count}
\title{A Bounder's Own Rows}
\description{
\code{\link{lb_add_row}} also takes a bounder, and keeps its bound and warm start. The row holds until the
\code{\link{lb_pop}} that matches the last \code{lb_push}, or for good if there was none.

\code{lb_switch_row} turns such a row off, or on again, and it stays so after a pop. A switch keeps the warm start, and
drops what was proved and the best assignment.
}
\usage{
lb_switch_row(bounder, row, on)
lb_row_count(bounder)
}
\arguments{
\item{bounder}{a bounder from \code{\link{lb_bounder}}.}
\item{row}{the number of an added row.}
\item{on}{\code{TRUE} or \code{FALSE}.}
}
\value{
\code{lb_row_count} counts the rows of \code{\link{lb_contents}}, and then the added ones, whether on or off. So it is
the number of the row that was just added. \code{lb_switch_row} gives the bounder, invisibly.
}
\examples{
bounder <- lb_model(3) |> lb_add_unary(1, c(5, 1, 8)) |> lb_bounder()
row <- bounder |> lb_add_row(1, 2, 1, "==", 0) |> lb_row_count()
bounder |> lb_switch_row(row, FALSE) |> lb_solve()
}
