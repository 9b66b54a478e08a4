"""
Proved bounds and exact optima for discrete graphical models with functions of any arity and linear rows, by linear and
semidefinite relaxations and exact search. Variables and their values count from 1.

`solve_qubo`, `solve_ising`, `solve_max_cut` and `solve_qap` go from a matrix or a graph to an answer, and
`solve_k_cut`, `solve_correlation_clustering` and `solve_modularity` partition a graph. A `Model` holds any costs and
constraints, `solve_model` finds its optimum, and `solve_many` its best assignments. A `Bounder` bounds the nodes of
your own search.
"""
module Lowbound

import Libdl, Serialization

export solve_qubo, solve_ising, solve_max_cut, solve_qap, solve_model, qubo_model, ising_model, max_cut_model, qap_model
export solve_k_cut, solve_correlation_clustering, solve_modularity
export Model, read_model, parse_model, encode_model, decode_model
export domain_sizes, maximizes, evaluate, file_format, file_warnings, variable_name, value_name
export add_variables!, add_constant!, add_unary!, add_unaries!, add_pairwise!, add_potts!, add_sparse!
export add_function!, add_tuples!
export share_table!, add_shared!, add_terms!, add_row!, add_quadratic_row!, add_all_different!, set_row_tolerance!
export Bounder, set_options!, statistic, save_snapshot, restore_snapshot!
export set_domains!, fix!, remove!, offer!, push_node!, pop_node!, set_cutoff!, set_constant!, set_unary!, set_pairwise!
export run!, sweep!, round!, solve!, prove!, begin_visit!, end_visit!
export bound, value_bounds, live_values, twins, best_cost, best_assignment, branch, scores, probabilities, estimate
export solve_many, enumerate!, min_marginals, model_contents, open_copy, write_model
export switch_row!, row_count, explain, underestimate, multipliers
export LowboundError

include("raw.jl")
include("options.jl")
include("errors.jl")
include("memory.jl")
include("handles.jl")
include("costs.jl")
include("model.jl")
include("building.jl")
include("storing.jl")
include("contents.jl")
include("bounder.jl")
include("work.jl")
include("results.jl")
include("solution.jl")
include("reasons.jl")
include("many.jl")
include("problems.jl")
include("partitions.jl")

# The newer of what `Pkg.build` and a checkout's `make` have built, or else an installed library.
function __init__()
    package = dirname(@__DIR__)
    in_checkout = normpath(package, "..", "..", "build", "lib", Raw.LIBRARY)
    built = filter(isfile, [joinpath(package, "deps", "liblowbound.$(Libdl.dlext)"), in_checkout])
    Raw.library_file = isempty(built) ? Raw.LIBRARY : argmax(mtime, built)
    if Libdl.dlopen(Raw.library_file; throw_error=!isempty(built)) === nothing
        error("Lowbound's library is not built yet: run `import Pkg; Pkg.build(\"Lowbound\")`")
    end
    return nothing
end

end
