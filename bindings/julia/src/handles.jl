# Handles that free themselves, and statuses as exceptions.

"A call that the library refused, with its `status` code from lowbound.h and its `message`."
struct LowboundError <: Exception
    status::Int32
    message::String
end

LowboundError(status::Integer) = LowboundError(status, unsafe_string(Raw.lowbound_status_text(status)))

Base.showerror(io::IO, failure::LowboundError) = print(io, "LowboundError: ", failure.message)

mutable struct Handle{T}
    pointer::Ptr{T}
end

# Passing the handle itself to `ccall` keeps it alive during the call.
Base.unsafe_convert(::Type{Ptr{T}}, handle::Handle{T}) where {T} = handle.pointer

function own(pointer::Ptr, free)
    return finalizer(Handle(pointer)) do handle
        free(handle)
        handle.pointer = C_NULL
    end
end

function create(::Type{T}, make, free) where {T}
    made = Ref{Ptr{T}}(C_NULL)
    status = make(made)
    status == Raw.LOWBOUND_OK || throw(LowboundError(status))
    return own(made[], free)
end

# A copy of the pointer would outlive the finaliser.
Base.deepcopy_internal(::Handle, ::IdDict) = throw(ArgumentError("a model or a bounder cannot be copied"))

message_function(::Handle{Raw.lowbound_model}) = Raw.lowbound_model_message
message_function(::Handle{Raw.lowbound_bounder}) = Raw.lowbound_bounder_message
message_function(::Handle{Raw.lowbound_snapshot}) = Raw.lowbound_snapshot_message

function call(raw, handle::Handle, arguments...)
    status = raw(handle, arguments...)
    status == Raw.LOWBOUND_OK && return nothing
    buffer = zeros(UInt8, 1024)
    message_function(handle)(handle, buffer, length(buffer))
    message = String(filter(!iszero, buffer))
    throw(isempty(message) ? LowboundError(status) : LowboundError(status, message))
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
