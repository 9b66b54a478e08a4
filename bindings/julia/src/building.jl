# Adding variables, costs and constraints to a model.

"Adds variables with these numbers of values, after those that the model has."
function add_variables!(model::Model, sizes::AbstractVector{<:Integer})
    counts = Int32[count for count in sizes]
    change!(Raw.lowbound_model_add_variables, model, counts, length(counts))
    append!(model.sizes, counts)
    return model
end

"Adds a cost to every assignment."
add_constant!(model::Model, cost::Real) =
    send_numbers((Raw.lowbound_model_add_constant, Raw.lowbound_model_add_constant_i64), model, (), cost)

"Adds one cost for each value of the variable."
add_unary!(model::Model, variable::Integer, costs::AbstractVector) =
    send_table((Raw.lowbound_model_add_unary, Raw.lowbound_model_add_unary_i64), model, (variable,), costs)

"""
Adds the unary costs of all variables at once: one variable after another in a vector, or in an array whose last
dimension is the values, such as a matrix with a row for each variable.
"""
function add_unaries!(model::Model, costs::AbstractArray)
    packed, values = uniform(costs), size(costs)[end]
    if ndims(costs) > 1
        all(==(values), model.sizes) ||
            throw(DimensionMismatch("the costs have size $(size(costs)), whose last is not each variable's values"))
        packed = row_major(reshape(packed, prod(size(costs)[1:(end-1)]), values))
    end
    return send_packed((Raw.lowbound_model_add_unaries, Raw.lowbound_model_add_unaries_i64), model, packed)
end

"Adds `costs[a, b]` where `first` takes value `a` and `second` takes `b`."
add_pairwise!(model::Model, first::Integer, second::Integer, costs::AbstractMatrix) =
    send_table((Raw.lowbound_model_add_pairwise, Raw.lowbound_model_add_pairwise_i64), model, (first, second), costs)

"Adds `same` where the two variables take the same value, and `different` elsewhere."
function add_potts!(model::Model, first::Integer, second::Integer, same::Real, different::Real)
    pair = (Raw.lowbound_model_add_potts, Raw.lowbound_model_add_potts_i64)
    return send_numbers(pair, model, (first, second), same, different)
end

"Adds a table that costs `default` except at its `entries`, which are pairs `(a, b) => cost`."
function add_sparse!(model::Model, first::Integer, second::Integer, entries; default::Real=0)
    scope = variables_from_zero(model, (first, second))
    values, otherwise, costs = listed(model, (first, second), entries, default)
    pair = (Raw.lowbound_model_add_sparse, Raw.lowbound_model_add_sparse_i64)
    return send_packed(pair, model, costs, scope[1], scope[2], otherwise, values[1:2:end], values[2:2:end])
end

"Adds a function of different variables that costs `default` except at its `entries`, which are `values => cost`."
function add_tuples!(model::Model, variables, entries; default::Real=0)
    scope = variables_from_zero(model, variables)
    values, otherwise, costs = listed(model, variables, entries, default)
    pair = (Raw.lowbound_model_add_tuples, Raw.lowbound_model_add_tuples_i64)
    return send_packed(pair, model, costs, scope, length(scope), otherwise, values)
end

# The values of all tuples in a row, and then the default and the costs in one type.
function listed(model::Model, variables, entries, default::Real)
    values, costs = Int32[], Real[]
    for (tuple, cost) in entries
        append!(values, values_from_zero(model, variables, tuple))
        push!(costs, cost)
    end
    T = default isa Integer ? cost_type(costs) : Float64
    return values, table_entry(T, default, () -> "the default: "), uniform(T, costs)
end

"Adds a table on any number of different variables, with a dimension for each."
function add_function!(model::Model, variables, costs::AbstractArray)
    scope = variables_from_zero(model, variables)
    check_shape(model, variables, costs)
    pair = (Raw.lowbound_model_add_function, Raw.lowbound_model_add_function_i64)
    # In the library's tables the last variable changes fastest, and in Julia's the first.
    return send_packed(pair, model, vec(uniform(costs)), reverse(scope), length(scope))
end

"Stores a matrix once, and gives its number for `add_shared!` and `add_terms!`. By itself it adds no cost."
function share_table!(model::Model, costs::AbstractMatrix)
    table = row_major(uniform(costs))
    raw = form(eltype(table), (Raw.lowbound_model_share_table, Raw.lowbound_model_share_table_i64))
    return query(Int32, raw, model.handle, size(costs)..., table, length(table)) + 1
end

table_from_zero(table::Integer) =
    table >= 1 ? table - 1 : throw(ArgumentError("shared tables count from 1, not $table"))

"Adds a stored table, with its rows on `first` and its columns on `second`."
function add_shared!(model::Model, first::Integer, second::Integer, table::Integer)
    scope = (from_zero(model, first), from_zero(model, second))
    return change!(Raw.lowbound_model_add_shared, model, scope..., table_from_zero(table))
end

"""
Adds `weights[k]` times a stored table on `first[k]` and `second[k]`, for every `k` at once.
A term that has one variable twice adds the table's diagonal. Products are exact.
"""
function add_terms!(model::Model, table::Integer, first, second, weights)
    length(first) == length(second) == length(weights) || throw(DimensionMismatch("the vectors differ in length"))
    scopes = (variables_from_zero(model, first), variables_from_zero(model, second))
    pair = (Raw.lowbound_model_add_terms, Raw.lowbound_model_add_terms_i64)
    return send_packed(pair, model, vec(uniform(collect(weights))), table_from_zero(table), scopes...)
end

relation_code(::typeof(<=)) = Raw.LOWBOUND_AT_MOST
relation_code(::typeof(>=)) = Raw.LOWBOUND_AT_LEAST
relation_code(::typeof(==)) = Raw.LOWBOUND_EQUAL
relation_code(other) = throw(ArgumentError("the relation is $(repr(other)), not one of the functions <=, >= and =="))

is_int64(number::Real) = isinteger(number) && typemin(Int64) <= number <= typemax(Int64)

# A row's bound and coefficients: as Int64 if they are integers or rationals that fit, and otherwise as Float64.
function row_numbers(numbers::Vector{Real}; has_products=false)
    fits(whole) = all(is_int64, whole) && (!has_products || is_int64(sum(abs ∘ Int128, whole[2:end])))
    fits(numbers) && return Int64.(numbers)
    if all(number -> isinteger(number) || (number isa Rational && isfinite(number)), numbers)
        fractions = Rational{BigInt}.(numbers)
        scaled = fractions .* mapreduce(denominator, lcm, fractions)
        fits(scaled) && return Int64.(scaled)
    end
    # The library keeps a whole float exact, and would so take a rounded integer for what was meant.
    odd = findfirst(number -> number isa Integer && Float64(number) != number, numbers)
    odd === nothing || isinf(numbers[1]) ||
        throw(ArgumentError("$(numbers[odd]) would be rounded to a float; give a row of Int64, or only floats"))
    return Float64.(numbers)
end

"""
    add_row!(model, terms, <=, bound)

Adds a linear constraint under `<=`, `>=` or `==`. Each term is `(variable, value, coefficient)`, and counts if the
variable takes that value. A row of integers and short decimals is exact, so 0.1 + 0.2 is 0.3. One with longer floats
holds within the row tolerance, and `file_warnings` says so.
"""
add_row!(model::Model, terms, relation, bound::Real) =
    send_row((Raw.lowbound_model_add_row_f64, Raw.lowbound_model_add_row), model, terms, relation, bound)

function send_row(pair, owner::Owner, terms, relation, bound::Real)
    variables, values, given = Int32[], Int32[], Real[bound]
    for (variable, value, coefficient) in terms
        push!.((variables, values, given), (from_zero(owner, variable, value)..., coefficient))
    end
    numbers = row_numbers(given)
    raw = form(eltype(numbers), pair)
    return change!(raw, owner, variables, values, numbers[2:end], length(values), relation_code(relation), numbers[1])
end

"""
    add_quadratic_row!(model, terms, <=, bound)

As [`add_row!`](@ref), with terms `((variable, value), (variable, value), coefficient)` that count if both values are
taken. So a term that names one value twice is linear.
"""
function add_quadratic_row!(model::Model, terms, relation, bound::Real)
    indices, given = (Int32[], Int32[], Int32[], Int32[]), Real[bound]
    for ((variable, value), (other, other_value), coefficient) in terms
        push!.(indices, (from_zero(model, variable, value)..., from_zero(model, other, other_value)...))
        push!(given, coefficient)
    end
    numbers = row_numbers(given; has_products=indices[1] != indices[3])
    raw = form(eltype(numbers), (Raw.lowbound_model_add_quadratic_row_f64, Raw.lowbound_model_add_quadratic_row))
    return change!(raw, model, indices..., numbers[2:end], length(given) - 1, relation_code(relation), numbers[1])
end

"Sets the tolerance of the rows that are added from now on. It is 1e-9 at first, and 0 makes them exact."
set_row_tolerance!(model::Model, tolerance::Real) =
    change!(Raw.lowbound_model_set_row_tolerance, model, Float64(tolerance))

"Adds the constraint that no two of these variables take the same value."
function add_all_different!(model::Model, variables)
    scope = variables_from_zero(model, variables)
    return change!(Raw.lowbound_model_add_all_different, model, scope, length(scope))
end
