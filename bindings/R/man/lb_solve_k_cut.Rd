\name{lb_solve_k_cut}
\alias{lb_solve_k_cut}
\alias{lb_solve_correlation_clustering}
\alias{lb_solve_modularity}
\title{From a Graph to a Proved Partition}
\description{
\describe{
\item{\code{lb_solve_k_cut}}{puts the nodes into parts, so that the edges between the parts weigh most.}
\item{\code{lb_solve_correlation_clustering}}{clusters the nodes so that the disagreements weigh least: positive edges
  between clusters, and negative edges within them. Loops do not count.}
\item{\code{lb_solve_modularity}}{finds the communities with the greatest modularity. No weight may be negative, and a
  loop adds twice its weight to a degree. The model has a table for each pair of nodes.}
}
}
\usage{
lb_solve_k_cut(graph, parts, ...)
lb_solve_correlation_clustering(graph, ..., parts = Inf)
lb_solve_modularity(graph, ..., resolution = 1, parts = Inf, target = NULL,
                    stop = NULL, improved = NULL, progress = NULL)
}
\arguments{
\item{graph}{an undirected graph, as in \code{\link{lb_solve_max_cut}}.}
\item{parts}{the most parts, or \code{Inf} for any number.}
\item{resolution}{a greater one favours smaller communities.}
\item{...}{options such as \code{time_limit} in seconds, which \code{\link{lb_bounder}} lists, and the callbacks.}
\item{target, stop, improved, progress}{that option and the callbacks of \code{\link{lb_solve}}, in units of
  modularity.}
}
\value{A result as from \code{\link{lb_solve_max_cut}}, whose assignment gives each node a part from 1 up.}
\examples{
triangles <- data.frame(from = c(1, 2, 3, 4, 5, 6, 3), to = c(2, 3, 1, 5, 6, 4, 4))
lb_solve_k_cut(triangles, 3)
lb_solve_modularity(triangles)
}
