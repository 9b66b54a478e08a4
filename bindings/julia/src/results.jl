# What a bounder has proved, found and counted.

by_variable(bounder::Bounder, flat::Vector{T}) where {T} =
    Vector{T}[flat[(last-count+1):last] for (count, last) in zip(bounder.sizes, cumsum(bounder.sizes))]

per_value(::Type{T}, raw, bounder::Bounder, arguments...) where {T} =
    by_variable(bounder, query_vector(T, sum(bounder.sizes), raw, bounder.handle, arguments...))

"The proved bound, as a `Float64` or an `Int64`: no assignment of the node is better."
bound(::Type{T}, bounder::Bounder) where {T<:Total} =
    query(T, form(T, (Raw.lowbound_bounder_bound, Raw.lowbound_bounder_bound_i64)), bounder.handle)

bound(bounder::Bounder) = bound(Float64, bounder)

"""
For each variable, a vector of proved bounds on the assignments that take each value, as `Float64` or `Int64`. It may
raise the bound. The callbacks are those of `run!`.
"""
function value_bounds(::Type{T}, bounder::Bounder; stop=nothing, progress=nothing) where {T<:Total}
    raw = form(T, (Raw.lowbound_bounder_value_bounds, Raw.lowbound_bounder_value_bounds_i64))
    return watched(() -> per_value(T, raw, bounder), bounder; stop, progress)
end

value_bounds(bounder::Bounder; callbacks...) = value_bounds(Float64, bounder; callbacks...)

"For each variable, a vector of flags: the node's values, less those that hard costs or the cutoff rule out."
live_values(bounder::Bounder) = [flags .!= 0 for flags in per_value(UInt8, Raw.lowbound_bounder_live_values, bounder)]

"Flags the values of the variable to which a symmetry of the node maps `value`."
function twins(bounder::Bounder, variable::Integer, value::Integer)
    indices = from_zero(bounder, variable, value)
    return query_vector(UInt8, bounder.sizes[variable], Raw.lowbound_bounder_twins, bounder.handle, indices...) .!= 0
end

"The total of the best assignment known at the node, as a `Float64` or an `Int64`, or else the worst one."
best_cost(::Type{T}, bounder::Bounder) where {T<:Total} =
    query(T, form(T, (Raw.lowbound_bounder_best_cost, Raw.lowbound_bounder_best_cost_i64)), bounder.handle)

best_cost(bounder::Bounder) = best_cost(Float64, bounder)

"The best assignment known at the node, or `nothing`."
function best_assignment(bounder::Bounder)
    isinf(best_cost(bounder)) && return nothing
    return query_vector(Int32, length(bounder.sizes), Raw.lowbound_bounder_best_assignment, bounder.handle) .+ 1
end

"The `variable` to branch on and the `value` to try first, or `nothing` if no variable has a choice left."
function branch(bounder::Bounder)
    variable = Ref{Int32}()
    value = query(Int32, Raw.lowbound_bounder_branch, bounder.handle, variable)
    return value < 0 ? nothing : (variable=variable[] + 1, value=value + 1)
end

"One score for each variable. The highest is the best to branch on, and 0 means no choice is left."
scores(bounder::Bounder) = query_vector(Float64, length(bounder.sizes), Raw.lowbound_bounder_scores, bounder.handle)

"For each variable, a vector of weights that order its values, the most promising highest."
probabilities(bounder::Bounder) = per_value(Float64, Raw.lowbound_bounder_probabilities, bounder)

"The relaxation's current value. It is not proved: never prune on it."
estimate(bounder::Bounder) = query(Float64, Raw.lowbound_bounder_estimate, bounder.handle)

"A count of lowbound.h over the bounder's life, such as `:sweeps` or `:nodes`."
statistic(bounder::Bounder, name) = Int(query(UInt64, Raw.lowbound_bounder_statistic, bounder.handle, string(name)))
