"""
    Model(sizes=Int[]; maximize=false)

A sum of costs, under constraints, on variables with these numbers of values. Costs on the same variables add up. It
freezes once it is read, evaluated or given to a `Bounder`. It can be copied, serialized and closed.
"""
struct Model <: Owner
    handle::Handle{Raw.lowbound_model}
    sizes::Vector{Int}
end

function Model(sizes::AbstractVector{<:Integer}=Int[]; maximize::Bool=false)
    sense = maximize ? Raw.LOWBOUND_MAXIMIZE : Raw.LOWBOUND_MINIMIZE
    return add_variables!(new_model(Raw.lowbound_model_set_sense, sense), sizes)
end

# A model after its first call.
function new_model(raw, arguments...; row_tolerance=nothing)
    handle = create(Raw.lowbound_model, Raw.lowbound_model_new)
    row_tolerance === nothing || call(Raw.lowbound_model_set_row_tolerance, handle, Float64(row_tolerance))
    call(raw, handle, arguments...)
    return model_with(handle)
end

function model_with(handle::Handle)
    variables = query(Csize_t, Raw.lowbound_model_variables, handle)
    return Model(handle, Vector{Int}(query_vector(Int32, variables, Raw.lowbound_model_domain_sizes, handle)))
end

"""
    read_model(path; format, evidence, row_tolerance, parts)

Reads a file in any of the library's formats, plain or compressed. Show the user its `file_warnings`.
Without `format`, the suffix or else the content decides. `row_tolerance` is as in `set_row_tolerance!`.
With `parts`, a graph is cut into at most that many. Its variables get fewer values if some optimum fits those.
"""
function read_model(path::AbstractString; format=nothing, evidence=nothing, row_tolerance=nothing, parts=nothing)
    arguments = (path, something(format, C_NULL), something(evidence, C_NULL))
    return into_parts(new_model(Raw.lowbound_model_read_file, arguments...; row_tolerance), parts)
end

"As `read_model`, from what the files would hold: a string or a vector of bytes."
function parse_model(content; format=nothing, evidence="", row_tolerance=nothing, parts=nothing)
    bytes, observed = as_bytes(content), as_bytes(evidence)
    format = something(format, C_NULL)
    arguments = (bytes, length(bytes), format, observed, length(observed))
    return into_parts(new_model(Raw.lowbound_model_read_buffer, arguments...; row_tolerance), parts)
end

into_parts(cut::Model, ::Nothing) = cut

# Uses up the model of a cut, and gives that of a partition.
function into_parts(cut::Model, parts::Integer)
    try
        most = Int32(min(parts, typemax(Int32)))
        return model_with(own(query(Ptr{Raw.lowbound_model}, Raw.lowbound_model_with_parts, cut.handle, most)))
    finally
        close(cut)
    end
end

as_bytes(text::AbstractString) = Vector{UInt8}(codeunits(String(text)))
as_bytes(bytes::AbstractVector{UInt8}) = convert(Vector{UInt8}, bytes)

"The number of values of each variable."
domain_sizes(model::Model) = copy(model.sizes)

"Whether the greatest total is best, so that bounds are upper bounds."
maximizes(model::Model) = query(Int32, Raw.lowbound_model_sense, model.handle) == Raw.LOWBOUND_MAXIMIZE

"The total of one value for each variable, as a `Float64` or an `Int64`. It is the worst one if that is infeasible."
function evaluate(::Type{T}, model::Model, assignment::AbstractVector{<:Integer}) where {T<:Total}
    raw = form(T, (Raw.lowbound_model_evaluate, Raw.lowbound_model_evaluate_i64))
    return query(T, raw, model.handle, values_from_zero(model, eachindex(model.sizes), assignment), length(assignment))
end

evaluate(model::Model, assignment::AbstractVector{<:Integer}) = evaluate(Float64, model, assignment)

"A count of lowbound.h that describes the model, such as `:pairs`, `:rows` or `:components`. It freezes the model."
statistic(model::Model, name) = Int(query(UInt64, Raw.lowbound_model_count, model.handle, string(name)))

"The format that the model was read in, or `nothing` if calls built it."
function file_format(model::Model)
    name = query_text(Raw.lowbound_model_format, model.handle)
    return isempty(name) ? nothing : name
end

"What is legal in the model's file, but probably not what its author meant, and whether rows have a tolerance."
file_warnings(model::Model) =
    String.(split(query_text(Raw.lowbound_model_warnings, model.handle), '\n'; keepempty=false))

"What the file calls a variable: its name, or else its number as the format counts."
variable_name(model::Model, variable::Integer) =
    name_of(model, variable, Raw.lowbound_model_variable_name, from_zero(model, variable))

"What the file calls a value: its name, the spin or the integer that it stands for, or else its index."
value_name(model::Model, variable::Integer, value::Integer) =
    name_of(model, value, Raw.lowbound_model_value_name, from_zero(model, variable, value)...)

# With no file to name it, the library would count from 0.
name_of(model::Model, number::Integer, raw, indices...) =
    file_format(model) === nothing ? string(number) : query_text(raw, model.handle, indices...)

function describe(model::Model)
    goal, doubts = maximizes(model) ? "maximised" : "minimised", isempty(file_warnings(model)) ? "" : ", with warnings"
    return "$(length(model.sizes)) variables, $(sum(model.sizes)) values, $goal$doubts"
end
