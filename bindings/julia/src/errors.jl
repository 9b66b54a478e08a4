"A call that the library refused, with its `status` code from lowbound.h and its `message`."
struct LowboundError <: Exception
    status::Int32
    message::String
end

LowboundError(status::Integer) = LowboundError(status, unsafe_string(Raw.lowbound_status_text(status)))

Base.showerror(io::IO, failure::LowboundError) = print(io, "LowboundError: ", failure.message)

# The library's messages count from 0. Each index in them follows one of these words.
const INDEX = r"(?<=variable |variables |value |row |column |entry |term |tuple |table |\d and )\d+"

from_one(message::String) = replace(message, INDEX => index -> string(parse(BigInt, index) + 1))

# A message about a file keeps the file's numbering.
const ON_FILES = (
    Raw.lowbound_model_read_file, Raw.lowbound_model_read_buffer, Raw.lowbound_model_decode,
    Raw.lowbound_model_write_file,
)
