# What lies behind a bound: the reason for a prune, and the duals.

"""
After a prune, domains as `set_domains!` takes them, which include the node's and in which the prune holds too. So a
better assignment takes some value outside them, which is a clause for `add_row!`. Values that were gone at the first
`push_node!` stay out.
"""
function explain(bounder::Bounder; stop=nothing)
    allowed = watched(() -> per_value(UInt8, Raw.lowbound_bounder_explain, bounder), bounder; stop)
    return [flags .!= 0 for flags in allowed]
end

"""
A `constant`, and for each variable a vector of `terms`. For each assignment of the node that beats the cutoff, the
constant plus the terms of its values is a proved bound on its total. A value that is not live gets the worst infinity.
"""
function underestimate(bounder::Bounder; stop=nothing)
    constant = Ref{Float64}()
    terms = watched(() -> per_value(Float64, Raw.lowbound_bounder_underestimate, bounder, constant), bounder; stop)
    return (constant=constant[], terms)
end

"For each row, about how fast the node's linear relaxation grows with the row's bound. They are not proved."
function multipliers(bounder::Bounder; stop=nothing)
    return watched(bounder; stop) do
        query_vector(Float64, row_count(bounder), Raw.lowbound_bounder_multipliers, bounder.handle)
    end
end
