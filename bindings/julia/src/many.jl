# The searches that go on past the optimum.

"""
    enumerate!(found, bounder; count, within, distance, stop, improved, progress)

Calls `found(cost, assignment, proved)` with the node's assignments that beat the cutoff, the best first. `count`,
`within` and `distance` are as in `solve_many`. `proved` says that the assignment is proved to come next. After a stop,
the best others that were found follow without that. Returning `true` ends the list.

It gives `:limit` if the list is cut short, and otherwise what `solve!` gives.
"""
function enumerate!(
    found, bounder::Bounder;
    count::Integer=typemax(UInt64), within::Real=Inf, distance::Integer=1,
    stop=nothing, improved=nothing, progress=nothing,
)
    count >= 1 || throw(ArgumentError("the count is $count, but must be at least 1"))
    watch = Watch(bounder; stop, improved, progress, found)
    hand = @cfunction(on_found, Int32, (Ptr{Cvoid}, Float64, Ptr{Int32}, Csize_t, UInt8))
    most = UInt64(min(count, typemax(UInt64)))
    arguments = (most, Float64(within), Int32(distance), hand, pointer_from_objref(watch))
    return OUTCOMES[watched(() -> query(Int32, Raw.lowbound_bounder_enumerate, bounder.handle, arguments...), watch)]
end

"""
    solve_many(model; count, within=Inf, distance=1, stop, improved, progress, options...)

Lists the best assignments: at most `count`, and only those whose total is `within` that much of the optimum. With a
`distance`, each is the best that differs from all before it in at least that many variables. Ties come in any order,
and the options `gap` and `target` play no part. `enumerate!` streams a long list.

- `status`: `:optimal` if the list is whole, `:infeasible` if there is no assignment, and otherwise `:limit`.
- `bound`: no assignment is better. This is proved whatever the status.
- `costs` and `assignments`: the list, the best first. Totals are as in `Lowbound.Result`.
- `proved`: so many of the first are proved to be in their places.
"""
function solve_many(
    model::Model;
    count=typemax(UInt64), within=Inf, distance=1, stop=nothing, improved=nothing, progress=nothing, options...,
)
    costs, assignments, proved = Total[], Vector{Int}[], Ref(0)
    bounder = Bounder(model; options...)
    try
        status = enumerate!(bounder; count, within, distance, stop, improved, progress) do cost, assignment, is_proved
            push!(costs, precise(T -> evaluate(T, model, assignment), cost))
            push!(assignments, assignment)
            proved[] += is_proved
        end
        return (; status, bound=precise(bound, bounder), costs, assignments, proved=proved[])
    finally
        close(bounder)
    end
end

"""
    min_marginals([T], bounder; stop, progress)

A `status` as from `enumerate!`, and for each variable a vector of `totals`, as `Float64` or `Int64`: the best of the
node's assignments that take each value. Each is a proved bound. Unless the status is `:limit`, those that beat the
cutoff are exact.
"""
function min_marginals(::Type{T}, bounder::Bounder; stop=nothing, progress=nothing) where {T<:Total}
    raw = form(T, (Raw.lowbound_bounder_min_marginals, Raw.lowbound_bounder_min_marginals_i64))
    flat = Vector{T}(undef, sum(bounder.sizes))
    status = decide(raw, bounder, flat, length(flat); stop, progress)
    return (; status, totals=by_variable(bounder, flat))
end

min_marginals(bounder::Bounder; callbacks...) = min_marginals(Float64, bounder; callbacks...)
