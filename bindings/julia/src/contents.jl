# Reading a model back, extending it, and writing it to a file.

"""
    model_contents([T], model)

The model's `functions`, `rows` and `top`. It freezes the model. Each cost is the nearest `Float64`, or with `Int64`
first it is exact or refused.

- The `functions` add up to the total: the constant, one for each variable, the pairs, and then the larger ones. Each
  has the `variables`, `entries` and `default` of `add_tuples!`.
- Each of the `rows` has the `terms` of `add_quadratic_row!`, whose sum lies from `low` to `high`. An open side is
  infinite. An all-different constraint has one for each value, and a row of floats up to two of integers.
- A total that is `top` or worse is infeasible. It is the worst infinity unless a file set it.
"""
function model_contents(::Type{T}, model::Model) where {T<:Total}
    function_count, row_count = Ref{Csize_t}(), Ref{Csize_t}()
    top = query(Float64, Raw.lowbound_model_contents, model.handle, function_count, row_count)
    functions = [function_at(T, model, index - 1) for index in 1:Int(function_count[])]
    return (; functions, rows=[row_at(model, index - 1) for index in 1:Int(row_count[])], top)
end

model_contents(model::Model) = model_contents(Float64, model)

function function_at(::Type{T}, model::Model, index::Int) where {T<:Total}
    arity, default = Ref{Csize_t}(), Ref{T}()
    len = query(Csize_t, Raw.lowbound_model_function_size, model.handle, index, arity)
    variables, values = Vector{Int32}(undef, arity[]), Matrix{Int32}(undef, arity[], len)
    raw = form(T, (Raw.lowbound_model_function, Raw.lowbound_model_function_i64))
    costs = query_vector(T, len, raw, model.handle, index, variables, arity[], default, values)
    return (variables=variables .+ 1, entries=entries_of(Val(length(variables)), values, costs), default=default[])
end

entries_of(arity::Val, values, costs) =
    [ntuple(place -> values[place, tuple] + 1, arity) => cost for (tuple, cost) in enumerate(costs)]

function row_at(model::Model, index::Int)
    len = query(Csize_t, Raw.lowbound_model_row_size, model.handle, index)
    indices, coefficients, side = ntuple(_ -> Vector{Int32}(undef, len), 4), Vector{Int64}(undef, len), Ref{Int64}()
    high = query(Int64, Raw.lowbound_model_row, model.handle, index, indices..., coefficients, len, side)
    terms = map(indices..., coefficients) do variable, value, other, other_value, coefficient
        ((variable + 1, value + 1), (other + 1, other_value + 1), coefficient)
    end
    return (; terms, low=side[] == typemin(Int64) ? -Inf : side[], high=high == typemax(Int64) ? Inf : high)
end

"A copy that can be extended, with the names and the top of any file. It freezes `model`."
function open_copy(model::Model)
    collect_if_grown()
    return model_with(own(query(Ptr{Raw.lowbound_model}, Raw.lowbound_model_open_copy, model.handle)))
end

"""
    write_model(path, model; format)

Writes a file for toulbar2 or SCIP, and gives the most by which its digits can have changed a total. `format` is "cfn",
"wcsp" or "lp", or else the suffix decides. "wcsp" takes only a minimisation in integers from 0 up. It freezes `model`.
"""
write_model(path::AbstractString, model::Model; format=nothing) =
    query(Float64, Raw.lowbound_model_write_file, model.handle, path, something(format, C_NULL))
