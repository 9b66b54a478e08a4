\name{lb_warnings}
\alias{lb_warnings}
\alias{lb_format}
\alias{lb_variable_names}
\alias{lb_value_names}
\alias{lb_count}
\title{How a Model Was Read}
\description{What a file says beside its costs, and the counts that describe a model.}
\usage{
lb_warnings(model)
lb_format(model)
lb_variable_names(model)
lb_value_names(model, variable)
lb_count(model, name)
}
\arguments{
\item{model}{a model.}
\item{variable}{a variable.}
\item{name}{\code{"variables"}, \code{"values"}, \code{"largest_domain"}, \code{"pairs"}, \code{"larger_functions"},
  \code{"rows"}, \code{"all_different"}, \code{"components"}, \code{"forbidden_values"}, \code{"forbidden_pairs"} or
  \code{"tolerant_rows"}.}
}
\value{
\item{lb_warnings}{What is legal in the file, but probably not what its author meant, and whether rows hold within a
  tolerance: one string for each.}
\item{lb_format}{The format that the model was read in, or \code{NULL} if calls built it.}
\item{lb_variable_names}{What the file calls each variable: its name, or else its number as the format counts.}
\item{lb_value_names}{The same for each value of \code{variable}.}
\item{lb_count}{That count. It freezes the model.}
}
\examples{
model <- lb_parse(c("ann bob 2", "bob cy 1"), format = "edges")
lb_variable_names(model)
lb_count(model, "pairs")
}
