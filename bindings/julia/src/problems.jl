# QUBO, Ising, Max-Cut and quadratic assignment: their models, and their answers in one call.

const BITS = [0, 1]
const SPINS = [1, -1]

struct Terms{W}
    variables::Int
    first::Vector{Int}
    second::Vector{Int}
    weights::Vector{W}
end

function side_of(matrix::AbstractMatrix, name::String)
    Base.require_one_based_indexing(matrix)
    size(matrix, 1) == size(matrix, 2) || throw(DimensionMismatch("$name must be square, but has size $(size(matrix))"))
    return size(matrix, 1)
end

# The extension for SparseArrays has more to do.
unwrapped(matrix) = matrix

# `findall` visits only the stored entries of a sparse matrix.
function terms_of(given::AbstractMatrix, name::String)
    variables, matrix = side_of(given, name), unwrapped(given)
    places = findall(!iszero, matrix)
    weights = [matrix[place] for place in places]
    return checked(Terms(variables, getindex.(places, 1), getindex.(places, 2), weights), name)
end

function terms_of(list, name::String)
    triples = [triple(entry) for entry in list]
    first, second = (Int[term[side] for term in triples] for side in 1:2)
    lowest, highest = extrema([first; second]; init=(1, 0))
    lowest >= 1 || throw(ArgumentError("$name has the variable $lowest, but they count from 1"))
    return checked(Terms(highest, first, second, Real[term[3] for term in triples]), name)
end

triple((first, second)::Tuple{Integer,Integer}) = (first, second, 1)
triple(term::Tuple{Integer,Integer,Real}) = term

function triple(entry)
    # The edges of Graphs.jl and SimpleWeightedGraphs.jl are known by their fields alone.
    if hasproperty(entry, :src) && hasproperty(entry, :dst)
        return triple((entry.src, entry.dst, hasproperty(entry, :weight) ? entry.weight : 1))
    end
    is_weighted = entry isa Pair && entry.first isa NTuple{2,Integer} && entry.second isa Real
    is_weighted && return (entry.first..., entry.second)
    shown = sprint(show, entry; context=:typeinfo => typeof(entry))
    throw(ArgumentError("$shown is not `(i, j)`, `(i, j, weight)` or `(i, j) => weight`"))
end

function checked(terms::Terms, name::String)
    odd = findfirst(!isfinite, terms.weights)
    odd === nothing && return terms
    place = "$name[$(terms.first[odd]), $(terms.second[odd])]"
    throw(ArgumentError("$place is $(terms.weights[odd]), but must be finite"))
end

edges_of(list) = terms_of(list, "graph")

# Each edge once, from a symmetric or a triangular matrix.
function edges_of(matrix::AbstractMatrix)
    terms = terms_of(matrix, "graph")
    upper = terms.first .< terms.second
    any(upper) && any(terms.first .> terms.second) || return terms
    if matrix[CartesianIndex.(terms.second, terms.first)] != terms.weights
        throw(ArgumentError("a graph's matrix must be symmetric or triangular; pass triu(W), or for arcs W + W'"))
    end
    kept = terms.first .<= terms.second
    return Terms(terms.variables, terms.first[kept], terms.second[kept], terms.weights[kept])
end

function multiples(table::AbstractMatrix, terms::Terms, maximize::Bool, variables::Int=terms.variables)
    model = Model(fill(size(table, 1), variables); maximize)
    return add_terms!(model, share_table!(model, table), terms.first, terms.second, terms.weights)
end

fields_of(h::AbstractVector, _) = h
fields_of(::Nothing, variables) = zeros(Int, variables)

function fields_of(h::AbstractDict, variables)
    all(key -> key isa Integer && key >= 1, keys(h)) || throw(ArgumentError("the keys of h must count from 1"))
    return Real[get(h, variable, 0) for variable in 1:maximum(keys(h); init=variables)]
end

"The model that `solve_qubo` solves. Value 1 is the bit 0, and value 2 the bit 1."
qubo_model(Q; maximize::Bool=false) = multiples(BITS * BITS', terms_of(Q, "Q"), maximize)

"The model that `solve_ising` solves. Value 1 is the spin +1, and value 2 is -1."
function ising_model(h, J; maximize::Bool=false)
    couplings = terms_of(J, "J")
    fields = fields_of(h, couplings.variables)
    # A list cannot name a variable that has a field and no coupling.
    fits = J isa AbstractMatrix ? length(fields) == couplings.variables : length(fields) >= couplings.variables
    fits || throw(DimensionMismatch("h has $(length(fields)) fields, but J has $(couplings.variables) variables"))
    model, variables = multiples(SPINS * SPINS', couplings, maximize, length(fields)), 1:length(fields)
    return add_terms!(model, share_table!(model, [1 0; 0 -1]), variables, variables, fields)
end

"The model that `solve_max_cut` solves. It maximises. Value 1 is side 0, and value 2 is side 1."
max_cut_model(graph) = multiples([0 1; 1 0], edges_of(graph), true)

"The model that `solve_qap` solves. Each facility is a variable, whose values are the locations."
function qap_model(flows, distances::AbstractMatrix; maximize::Bool=false)
    terms, locations = terms_of(flows, "flows"), side_of(distances, "distances")
    if locations < terms.variables
        throw(DimensionMismatch("there are $(terms.variables) facilities, but only $locations locations"))
    end
    odd = findfirst(distance -> !isfinite(distance) || distance == FORBIDDEN, distances)
    odd === nothing || throw(ArgumentError("distances[$(odd[1]), $(odd[2])] must be finite"))
    return add_all_different!(multiples(distances, terms, maximize), 1:terms.variables)
end

function solve_and_close(meaning, model::Model; keywords...)
    try
        return solve_as(meaning, model; keywords...)
    finally
        close(model)
    end
end

"""
    solve_qubo(Q; maximize=false, keywords...)

Finds the vector `x` of 0 and 1 for which `x' * Q * x` is least, and gives a `Lowbound.Result`.

`Q` is a square matrix, dense or sparse, or a vector or a `Dict` of `(i, j, weight)` or `(i, j) => weight`. Every entry
counts, on both sides of the diagonal. The keywords are those of `solve_model`, and a `proof` is about the model from
`qubo_model`.

$(options_help())
"""
solve_qubo(Q; maximize::Bool=false, keywords...) =
    solve_and_close(value -> BITS[value], qubo_model(Q; maximize); keywords...)

"""
    solve_ising(h, J; maximize=false, keywords...)

Finds the vector `s` of +1 and -1 for which `h' * s + s' * J * s` is least. `h` can be a `Dict` or `nothing`. The
rest is as in `solve_qubo`, so a symmetric `J` counts each pair twice.
"""
solve_ising(h, J; maximize::Bool=false, keywords...) =
    solve_and_close(value -> SPINS[value], ising_model(h, J; maximize); keywords...)

"""
    solve_max_cut(graph; keywords...)

Puts each node on side 0 or 1, so that the edges between the sides weigh most. `graph` is a symmetric or triangular
matrix, or a vector of edges `(i, j)` or `(i, j, weight)`, or the `edges(g)` of Graphs.jl. The rest is as in
`solve_qubo`.
"""
solve_max_cut(graph; keywords...) = solve_and_close(value -> BITS[value], max_cut_model(graph); keywords...)

"""
    solve_qap(flows, distances; maximize=false, keywords...)

Gives each facility its own location `p`, so that `sum(flows .* distances[p, p])` is least. There can be spare
locations. The rest is as in `solve_qubo`.
"""
solve_qap(flows, distances; maximize::Bool=false, keywords...) =
    solve_and_close(identity, qap_model(flows, distances; maximize); keywords...)
