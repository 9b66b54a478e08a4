# Copying a model, and sending it to a file or to another process.

"The whole model, in bytes that any machine and any later release can read."
function encode_model(model::Model)
    len = query(Csize_t, Raw.lowbound_model_encoded_size, model.handle)
    return query_vector(UInt8, len, Raw.lowbound_model_encode, model.handle)
end

"The model that `encode_model` stored. It is frozen if that was, and takes the same snapshots."
decode_model(bytes::AbstractVector{UInt8}) = new_model(Raw.lowbound_model_decode, as_bytes(bytes), length(bytes))

Base.copy(model::Model) = decode_model(encode_model(model))

Base.deepcopy_internal(model::Model, copies::IdDict) = get!(() -> copy(model), copies, model)::Model

function Serialization.serialize(stream::Serialization.AbstractSerializer, model::Model)
    Serialization.serialize_type(stream, Model)
    return Serialization.serialize(stream, encode_model(model))
end

Serialization.deserialize(stream::Serialization.AbstractSerializer, ::Type{Model}) =
    decode_model(Serialization.deserialize(stream))

# A copy of the pointer would outlive the finaliser.
refuse_copy() = throw(ArgumentError("a bounder cannot be copied; use its model, and the bytes of `save_snapshot`"))

Base.deepcopy_internal(::Handle, ::IdDict) = refuse_copy()
Serialization.serialize(::Serialization.AbstractSerializer, ::Handle) = refuse_copy()
