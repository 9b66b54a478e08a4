"""
    Bounder(model; options...)

One search task's workspace: a node, a warm start and a proved bound. It starts at the root, with no cutoff.

$(options_help())
"""
struct Bounder <: Owner
    handle::Handle{Raw.lowbound_bounder}
    sizes::Vector{Int}
    working::ReentrantLock
end

function Bounder(model::Model; options...)
    collect_if_grown()
    made = query(Ptr{Raw.lowbound_bounder}, Raw.lowbound_bounder_new, model.handle)
    return set_options!(Bounder(own(made), model.sizes, ReentrantLock()); options...)
end

function describe(bounder::Bounder)
    try
        return "bound $(bound(bounder)), best cost $(best_cost(bounder))"
    catch failure
        return failure isa LowboundError ? "in use" : rethrow()
    end
end

"Sets options, such as `time_limit=0.5` or `relaxation=:lp`. `nothing` resets one. `Bounder` lists them."
function set_options!(bounder::Bounder; options...)
    for (name, value) in options
        call(Raw.lowbound_bounder_set_option, bounder.handle, string(name), string(something(value, "default")))
    end
    return bounder
end

"Moves to any node, given by a vector of `Bool` for each variable, and keeps the warm start."
function set_domains!(bounder::Bounder, allowed::AbstractVector{<:AbstractVector{Bool}})
    map(length, allowed) == bounder.sizes || throw(DimensionMismatch("each variable needs one flag for each value"))
    flags = UInt8[flag for domain in allowed for flag in domain]
    return change!(Raw.lowbound_bounder_set_domains, bounder, flags, length(flags))
end

"Removes every other value of the variable from the node."
fix!(bounder::Bounder, variable::Integer, value::Integer) =
    change!(Raw.lowbound_bounder_fix, bounder, from_zero(bounder, variable, value)...)

"Removes a value from the node."
remove!(bounder::Bounder, variable::Integer, value::Integer) =
    change!(Raw.lowbound_bounder_remove, bounder, from_zero(bounder, variable, value)...)

"Offers an assignment to start from, and says whether it was kept: if it is feasible, in the node and the best known."
function offer!(bounder::Bounder, assignment::AbstractVector{<:Integer})
    values = values_from_zero(bounder, eachindex(bounder.sizes), assignment)
    return query(UInt8, Raw.lowbound_bounder_offer, bounder.handle, values, length(values)) != 0
end

"Saves the node's domains, bound and warm start on a stack."
push_node!(bounder::Bounder) = change!(Raw.lowbound_bounder_push, bounder)

"Returns to the last node pushed, and drops the rows added since. The cutoff, options, costs and switches stay."
pop_node!(bounder::Bounder) = change!(Raw.lowbound_bounder_pop, bounder)

"Says that only totals strictly better than this matter. The worst infinity clears it."
set_cutoff!(bounder::Bounder, cutoff::Real) =
    send_numbers((Raw.lowbound_bounder_set_cutoff, Raw.lowbound_bounder_set_cutoff_i64), bounder, (), cutoff)

"Replaces the model's constant, for this bounder alone."
set_constant!(bounder::Bounder, cost::Real) =
    send_numbers((Raw.lowbound_bounder_set_constant, Raw.lowbound_bounder_set_constant_i64), bounder, (), cost)

"Replaces the unary costs of the variable, for this bounder alone."
set_unary!(bounder::Bounder, variable::Integer, costs::AbstractVector) =
    send_table((Raw.lowbound_bounder_set_unary, Raw.lowbound_bounder_set_unary_i64), bounder, (variable,), costs)

"Replaces the whole cost of a pair, for this bounder alone. The layout is that of `add_pairwise!`."
function set_pairwise!(bounder::Bounder, first::Integer, second::Integer, costs::AbstractMatrix)
    pair = (Raw.lowbound_bounder_set_pairwise, Raw.lowbound_bounder_set_pairwise_i64)
    return send_table(pair, bounder, (first, second), costs)
end

"""
    add_row!(bounder, terms, <=, bound)

Adds a row for this bounder alone, whose number is then its `row_count`. The bound and the warm start stay. It holds
until the `pop_node!` that matches the last `push_node!`, or for good if there was none.
"""
add_row!(bounder::Bounder, terms, relation, bound::Real) =
    send_row((Raw.lowbound_bounder_add_row_f64, Raw.lowbound_bounder_add_row), bounder, terms, relation, bound)

"The number of rows: first those of `model_contents`, and then the added ones, whether on or off."
row_count(bounder::Bounder) = Int(query(Csize_t, Raw.lowbound_bounder_rows, bounder.handle))

"Turns an added row off, or on again. It keeps the warm start, and drops the bound and the best assignment."
function switch_row!(bounder::Bounder, row::Integer, on::Bool)
    row >= 1 || throw(ArgumentError("rows count from 1, not $row"))
    return change!(Raw.lowbound_bounder_switch_row, bounder, row - 1, on)
end

# The collector cannot see a snapshot's size, and may be slow to free it.
function with_snapshot(body)
    snapshot = create(Raw.lowbound_snapshot, Raw.lowbound_snapshot_new)
    try
        return body(snapshot)
    finally
        close(snapshot)
    end
end

"The warm start as bytes, which any machine can restore. They hold no domains and no proof."
function save_snapshot(bounder::Bounder)
    return with_snapshot() do snapshot
        call(Raw.lowbound_bounder_save, bounder.handle, snapshot)
        len = query(Csize_t, Raw.lowbound_snapshot_size, snapshot)
        query_vector(UInt8, len, Raw.lowbound_snapshot_encode, snapshot)
    end
end

"Takes the warm start from a snapshot of any bounder of the same model. The node stays."
function restore_snapshot!(bounder::Bounder, bytes::AbstractVector{UInt8})
    return with_snapshot() do snapshot
        call(Raw.lowbound_snapshot_decode, snapshot, as_bytes(bytes), length(bytes))
        change!(Raw.lowbound_bounder_restore, bounder, snapshot)
    end
end
