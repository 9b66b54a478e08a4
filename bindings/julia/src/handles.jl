# Handles that free themselves, and the calls on them.

# `state` is twice the number of calls under way, plus 1 once the handle is closed. The last to leave frees it.
mutable struct Handle{T}
    @atomic pointer::Ptr{T}
    @atomic state::Int
end

own(pointer::Ptr) = finalizer(close, Handle(pointer, 0))

function create(::Type{T}, make) where {T}
    collect_if_grown()
    made = Ref{Ptr{T}}(C_NULL)
    status = make(made)
    status == Raw.LOWBOUND_OK || throw(LowboundError(status))
    return own(made[])
end

kind(::Handle{Raw.lowbound_model}) = (name="model", free=Raw.lowbound_model_free, message=Raw.lowbound_model_message)

kind(::Handle{Raw.lowbound_bounder}) =
    (name="bounder", free=Raw.lowbound_bounder_free, message=Raw.lowbound_bounder_message)

kind(::Handle{Raw.lowbound_snapshot}) =
    (name="snapshot", free=Raw.lowbound_snapshot_free, message=Raw.lowbound_snapshot_message)

# Passing the handle itself to `ccall` keeps it alive during the call.
Base.unsafe_convert(::Type{Ptr{T}}, handle::Handle{T}) where {T} = @atomic handle.pointer

Base.isopen(handle::Handle) = iseven(@atomic handle.state)

Base.close(handle::Handle) = free_if_idle(handle, @atomic handle.state |= 1)

function free_if_idle(handle::Handle{T}, state::Int) where {T}
    state == 1 && kind(handle).free(@atomicswap handle.pointer = Ptr{T}(C_NULL))
    return nothing
end

function call(raw, handle::Handle, arguments::Vararg{Any,N}) where {N}
    state = @atomic handle.state += 2
    try
        isodd(state) && throw(LowboundError(Raw.LOWBOUND_ERROR_ARGUMENT, "the $(kind(handle).name) is closed"))
        status = raw(handle, arguments...)
        status == Raw.LOWBOUND_OK || throw(refusal(handle, status, raw in ON_FILES ? identity : from_one))
    finally
        free_if_idle(handle, @atomic handle.state -= 2)
    end
    return nothing
end

function refusal(handle::Handle, status::Integer, renumber)
    buffer = zeros(UInt8, 1024)
    kind(handle).message(handle, buffer, length(buffer))
    message = String(filter(!iszero, buffer))
    return isempty(message) ? LowboundError(status) : LowboundError(status, renumber(message))
end

# For a function whose last argument receives a `T`.
function query(::Type{T}, raw, handle::Handle, arguments...) where {T}
    result = Ref{T}()
    call(raw, handle, arguments..., result)
    return result[]
end

# For a function whose last two arguments are an array to fill.
function query_vector(::Type{T}, len::Integer, raw, handle::Handle, arguments...) where {T}
    result = Vector{T}(undef, len)
    call(raw, handle, arguments..., result, len)
    return result
end

# For a function whose last three arguments are a buffer, its capacity and the text's length.
function query_text(raw, handle::Handle, arguments...)
    buffer = Vector{UInt8}(undef, query(Csize_t, raw, handle, arguments..., C_NULL, 0) + 1)
    return String(resize!(buffer, query(Csize_t, raw, handle, arguments..., buffer, length(buffer))))
end

# A model or a bounder: a `handle`, and the `sizes` of the domains.
abstract type Owner end

"Frees the memory of a model or a bounder now, or as soon as a call that is under way returns."
Base.close(owner::Owner) = close(owner.handle)

Base.isopen(owner::Owner) = isopen(owner.handle)

Base.broadcastable(owner::Owner) = Ref(owner)

Base.show(io::IO, owner::Owner) = print(io, nameof(typeof(owner)), "(", isopen(owner) ? describe(owner) : "closed", ")")

function change!(raw, owner::Owner, arguments...)
    call(raw, owner.handle, arguments...)
    return owner
end

# A `BoundsError` prints the summary of what was indexed.
struct Indexed
    summary::String
end

Base.summary(io::IO, indexed::Indexed) = print(io, indexed.summary)

@noinline refuse_variable(count, variable) = throw(BoundsError(Indexed("the variables 1 to $count"), variable))

@noinline refuse_value(variable, count, value) =
    throw(BoundsError(Indexed("the values 1 to $count of variable $variable"), value))

function from_zero(owner::Owner, variable::Integer)
    variable in eachindex(owner.sizes) || refuse_variable(length(owner.sizes), variable)
    return Int32(variable - 1)
end

function from_zero(owner::Owner, variable::Integer, value::Integer)
    number = from_zero(owner, variable)
    1 <= value <= owner.sizes[variable] || refuse_value(variable, owner.sizes[variable], value)
    return (number, Int32(value - 1))
end

variables_from_zero(owner::Owner, variables) = Int32[from_zero(owner, variable) for variable in variables]

# One value for each of `variables`, which are known to be in range.
function values_from_zero(owner::Owner, variables, values)
    refuse(message) = throw(LowboundError(Raw.LOWBOUND_ERROR_ARGUMENT, message))
    length(values) == length(variables) || refuse("$(length(variables)) values are needed, not $(length(values))")
    for (variable, value) in zip(variables, values)
        count = owner.sizes[variable]
        1 <= value <= count || refuse("value $value is out of range: variable $variable has the values 1 to $count")
    end
    return Int32[value - 1 for value in values]
end
