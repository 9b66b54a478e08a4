# Partitions of a graph in one call: k-cut, correlation clustering and modularity.

const APART = [0 1; 1 0]
# A resolution counts as a fraction with a denominator up to this, if that is the same float.
const LARGEST_DENOMINATOR = 10^6

function partition(cut::Model, parts::Integer; proof=nothing, keywords...)
    proof === nothing || throw(ArgumentError("this call takes no proof, since it gives no model to check one against"))
    return solve_and_close(identity, into_parts(cut, parts); keywords...)
end

"""
    solve_k_cut(graph, parts; keywords...)

Puts the nodes into at most `parts` parts, from 1 up, so that the edges between the parts weigh most. Weights can have
either sign. The rest is as in `solve_max_cut`.
"""
solve_k_cut(graph, parts::Integer; keywords...) = partition(max_cut_model(graph), parts; keywords...)

"""
    solve_correlation_clustering(graph; parts=typemax(Int), keywords...)

Clusters the nodes so that the disagreements weigh least: positive edges between clusters, and negative edges within
them. Loops do not count. `parts` limits the number of clusters. The rest is as in `solve_max_cut`.
"""
function solve_correlation_clustering(graph; parts::Integer=typemax(Int), keywords...)
    edges = edges_of(graph)
    cut = Model(fill(2, edges.variables))
    for (table, has_sign) in ((APART, edges.weights .> 0), ([-1 0; 0 -1], edges.weights .< 0))
        chosen = has_sign .& (edges.first .!= edges.second)
        add_terms!(cut, share_table!(cut, table), edges.first[chosen], edges.second[chosen], edges.weights[chosen])
    end
    return partition(cut, parts; keywords...)
end

"""
    solve_modularity(graph; resolution=1, parts=typemax(Int), keywords...)

Finds the communities with the greatest modularity. A greater `resolution` favours smaller ones, and `parts` limits
their number. No weight may be negative, and a loop adds twice its weight to a degree. The model has a table for each
pair of nodes. The rest is as in `solve_max_cut`.
"""
function solve_modularity(graph; resolution::Real=1, parts::Integer=typemax(Int), target=nothing,
                          stop=nothing, improved=nothing, progress=nothing, options...)
    0 <= resolution < Inf || throw(ArgumentError("the resolution is $resolution, but must be finite and at least 0"))
    edges = edges_of(graph)
    if any(<(0), edges.weights) || all(iszero, edges.weights)
        throw(ArgumentError("modularity needs an edge of positive weight, and none of negative weight"))
    end
    cut, scale, slack = modularity_model(edges, Float64(resolution))
    function as_bound(total)
        quotient = total / scale
        return (fma(quotient, scale, -total) < 0 ? nextfloat(quotient) : quotient) + slack
    end
    rescaled(row) = merge(row, (bound=as_bound(row.bound), cost=row.cost / scale))
    result = partition(
        cut, parts; options...,
        target=target === nothing ? nothing : (target - slack) * scale,
        stop=stop === nothing ? nothing : stop ∘ as_bound,
        improved=improved === nothing ? nothing : (cost, assignment) -> improved(cost / scale, assignment),
        progress=progress === nothing ? nothing : progress ∘ rescaled,
    )
    return Result(result.status, as_bound(result.bound), result.cost / scale, result.gap, result.assignment)
end

# A cut whose total is `scale` times the modularity, up to a `slack`. Where the degrees d sum to s, the modularity is
# 1 - resolution, plus 2 resolution d[u] d[v] / s^2 for each pair that is apart, less 2 weight / s for each cut edge.
function modularity_model(edges::Terms, resolution::Float64)
    weights, ratio = Float64.(edges.weights), rationalize(BigInt, resolution)
    total, over, under = 2 * sum(weights), Float64(numerator(ratio)), Float64(denominator(ratio))
    is_whole = under <= LARGEST_DENOMINATOR && over / under == resolution && all(isinteger, weights)
    if is_whole && max(over, under) * total^2 < maxintfloat()
        scale, slack = under * total^2, 0.0
        per_pair, per_weight, constant = over, under * total, (under - over) * total^2
    else
        weights ./= maximum(weights)
        weights ./= 2 * sum(weights)
        # The terms' sizes sum to at most 2 + 2 resolution, and each is rounded at most 4 edges + 8 times.
        scale, slack = 1.0, 8 * (1 + resolution) * (length(weights) + 2) * eps()
        per_pair, per_weight, constant = resolution, 1.0, 1 - resolution
    end
    degrees = zeros(edges.variables)
    foreach((node, weight) -> degrees[node] += weight, [edges.first; edges.second], [weights; weights])
    lower = [node for other in eachindex(degrees) for node in 1:(other-1)]
    higher = [other for other in eachindex(degrees) for _ in 1:(other-1)]
    cut = multiples(APART, Terms(edges.variables, edges.first, edges.second, -2 * per_weight .* weights), true)
    add_terms!(cut, share_table!(cut, APART), lower, higher, 2 * per_pair .* degrees[lower] .* degrees[higher])
    return add_constant!(cut, constant), scale, slack
end
