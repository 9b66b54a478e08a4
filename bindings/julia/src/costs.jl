# Costs into the library and totals out of it, with no digit lost.
# Each `pair` holds a raw function and its `_i64` form.

const Total = Union{Float64,Int64}

form(::Type{Float64}, pair) = pair[1]
form(::Type{Int64}, pair) = pair[2]

cost_type(costs) = all(cost -> cost isa Integer, costs) ? Int64 : Float64

function exactly(::Type{T}, cost::Real) where {T<:Total}
    converted = T(cost)
    converted == cost || throw(ArgumentError("the cost $cost is not exactly a $T"))
    return converted
end

row_major(costs::AbstractVector) = costs
row_major(costs::AbstractMatrix) = permutedims(costs)

function from_zero(owner, variable::Integer)
    checkbounds(owner.sizes, variable)
    return variable - 1
end

function send_numbers(pair, owner, variables::Tuple, numbers::Real...)
    T = cost_type(numbers)
    indices = map(variable -> from_zero(owner, variable), variables)
    call(form(T, pair), owner.handle, indices..., map(number -> exactly(T, number), numbers)...)
    return owner
end

function send_table(pair, owner, variables::Tuple, costs::AbstractArray)
    # The library sees only the length, which a transposed table shares.
    shape = map(variable -> owner.sizes[variable], variables)
    size(costs) == shape || throw(DimensionMismatch("the costs have size $(size(costs)), but need $shape"))
    T = cost_type(costs)
    packed = T[exactly(T, cost) for cost in row_major(costs)]
    call(form(T, pair), owner.handle, (variables .- 1)..., packed, length(packed))
    return owner
end
