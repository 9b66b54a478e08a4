"""
    Model(sizes)

A sum of costs on single variables and on pairs, whose variables have these numbers of values. Costs on the same
variables add up. It freezes once it is read, evaluated or given to a `Bounder`.
"""
struct Model
    handle::Handle{Raw.lowbound_model}
    sizes::Vector{Int}
end

new_model_handle() = create(Raw.lowbound_model, Raw.lowbound_model_new, Raw.lowbound_model_free)

function Model(sizes::AbstractVector{<:Integer})
    handle, packed = new_model_handle(), Int32[count for count in sizes]
    call(Raw.lowbound_model_add_variables, handle, packed, length(packed))
    return Model(handle, Vector{Int}(packed))
end

"""
Reads a file in any of the library's formats, plain or compressed.
The suffix is the default `format`.
"""
function read_model(path::AbstractString; format=nothing, evidence=nothing)
    handle = new_model_handle()
    call(Raw.lowbound_model_read_file, handle, path, something(format, C_NULL), something(evidence, C_NULL))
    variables = query(Csize_t, Raw.lowbound_model_variables, handle)
    return Model(handle, Vector{Int}(query_vector(Int32, variables, Raw.lowbound_model_domain_sizes, handle)))
end

"The number of values of each variable."
domain_sizes(model::Model) = copy(model.sizes)

"Whether the greatest total is best, so that bounds are upper bounds. Only a file can ask for this."
maximizes(model::Model) = query(Int32, Raw.lowbound_model_sense, model.handle) == Raw.LOWBOUND_MAXIMIZE

"Adds a cost to every assignment."
add_constant!(model::Model, cost::Real) =
    send_numbers((Raw.lowbound_model_add_constant, Raw.lowbound_model_add_constant_i64), model, (), cost)

"Adds one cost for each value of the variable."
add_unary!(model::Model, variable::Integer, costs::AbstractVector) =
    send_table((Raw.lowbound_model_add_unary, Raw.lowbound_model_add_unary_i64), model, (variable,), costs)

"Adds `costs[a, b]` where `first` takes value `a` and `second` takes `b`."
add_pairwise!(model::Model, first::Integer, second::Integer, costs::AbstractMatrix) =
    send_table((Raw.lowbound_model_add_pairwise, Raw.lowbound_model_add_pairwise_i64), model, (first, second), costs)

"Adds `same` where the two variables take the same value, and `different` elsewhere."
function add_potts!(model::Model, first::Integer, second::Integer, same::Real, different::Real)
    pair = (Raw.lowbound_model_add_potts, Raw.lowbound_model_add_potts_i64)
    return send_numbers(pair, model, (first, second), same, different)
end

"The total of one value for each variable, as a `Float64` or an `Int64`. It is the worst one if that is infeasible."
function evaluate(::Type{T}, model::Model, assignment::AbstractVector{<:Integer}) where {T<:Total}
    raw = form(T, (Raw.lowbound_model_evaluate, Raw.lowbound_model_evaluate_i64))
    return query(T, raw, model.handle, Int32[value - 1 for value in assignment], length(assignment))
end

evaluate(model::Model, assignment::AbstractVector{<:Integer}) = evaluate(Float64, model, assignment)
