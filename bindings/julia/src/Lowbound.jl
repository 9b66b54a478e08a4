"Proved bounds for pairwise discrete graphical models. Variables and their values count from 1."
module Lowbound

import Libdl

export Model, read_model, domain_sizes, maximizes, add_constant!, add_unary!, add_pairwise!, add_potts!, evaluate
export Bounder, set_options!, statistic, save_snapshot, restore_snapshot!
export set_domains!, fix!, remove!, push_node!, pop_node!, set_cutoff!, set_constant!, set_unary!, set_pairwise!
export run!, sweep!, round!, solve!
export bound, value_bounds, live_values, twins, best_cost, best_assignment, branch, scores, probabilities, estimate
export LowboundError

include("raw.jl")
include("handles.jl")
include("costs.jl")
include("model.jl")
include("bounder.jl")
include("work.jl")
include("results.jl")

# The raw calls name the library by its soname, so they get the copy that is loaded here.
function __init__()
    in_checkout = normpath(@__DIR__, "..", "..", "..", "build", "lib", Raw.LIBRARY)
    Libdl.dlopen(isfile(in_checkout) ? in_checkout : Raw.LIBRARY)
    return nothing
end

end
