# Costs into the library and totals out of it, with no digit lost.
# Each `pair` holds a raw function and its `_i64` form.

const Total = Union{Float64,Int64}
const FORBIDDEN = typemax(Int64)

form(::Type{Float64}, pair) = pair[1]
form(::Type{Int64}, pair) = pair[2]

cost_type(costs) = all(cost -> cost isa Integer, costs) ? Int64 : Float64

# `place` gives the words that say where the cost stands.
function exactly(::Type{T}, cost::Real, place=() -> "") where {T<:Total}
    T === Float64 && cost isa Integer && cost == FORBIDDEN && return Inf
    converted = T(cost)
    converted == cost || refuse_cost(place(), isnan(cost) ? "is NaN" : "$cost is not exactly a $T")
    return converted
end

@noinline refuse_cost(place, reason) = throw(ArgumentError("$(place)the cost $reason"))

# Julia rounds the integers of a literal that has a float, before any function sees them.
function table_entry(::Type{T}, cost::Real, place) where {T<:Total}
    if cost isa AbstractFloat && cost == 2.0^63
        refuse_cost(place(), "2.0^63 is typemax(Int64) rounded to a float; among floats, use Inf to forbid")
    end
    return exactly(T, cost, place)
end

# The costs as an array of one type.
function uniform(::Type{T}, costs::AbstractArray) where {T<:Total}
    result = Array{T}(undef, size(costs))
    for (index, cost) in enumerate(costs)
        result[index] = table_entry(T, cost, () -> "at $(collect(Tuple(CartesianIndices(costs)[index]))): ")
    end
    return result
end

uniform(costs::AbstractArray) = uniform(cost_type(costs), costs)

row_major(costs::AbstractVector) = costs
row_major(costs::AbstractMatrix) = vec(permutedims(costs))

function send_numbers(pair, owner::Owner, variables::Tuple, numbers::Real...)
    T = cost_type(numbers)
    indices = map(variable -> from_zero(owner, variable), variables)
    return change!(form(T, pair), owner, indices..., map(number -> exactly(T, number), numbers)...)
end

# For a function whose last two arguments are packed costs.
send_packed(pair, owner::Owner, costs::Vector{T}, arguments...) where {T<:Total} =
    change!(form(T, pair), owner, arguments..., costs, length(costs))

function send_table(pair, owner::Owner, variables::Tuple, costs::AbstractArray)
    indices = map(variable -> from_zero(owner, variable), variables)
    check_shape(owner, variables, costs)
    return send_packed(pair, owner, row_major(uniform(costs)), indices...)
end

# The library sees only the length, which a transposed table shares.
function check_shape(owner::Owner, variables, costs::AbstractArray)
    shape = Tuple(owner.sizes[variable] for variable in variables)
    size(costs) == shape || throw(DimensionMismatch("the costs have size $(size(costs)), but need $shape"))
    return nothing
end
