# Every partition of six nodes, and some twice.
const PARTITIONS = vec(collect.(Iterators.product((1:node for node in 1:6)...)))

function drawn_graph(random, weights)
    upper = triu(rand(random, weights, 6, 6), 1)
    return upper + upper' + Diagonal([maximum(weights), 0, 0, 0, 0, 0])
end

@testset "cuts and clusterings into $parts parts" for parts in (1, 2, 3, typemax(Int))
    graph, allowed = drawn_graph(Xoshiro(parts), [-3, -1, 0, 2, 4]), filter(part -> maximum(part) <= parts, PARTITIONS)
    cut(part) = sum(graph[part .!= part']) / 2
    result = solve_k_cut(graph, parts)
    @test result.cost == result.bound == cut(result.assignment) == maximum(cut, allowed)
    disagreements(part) = cut(part) - sum(min.(graph, 0)) / 2
    result = solve_correlation_clustering(sparse(graph); parts)
    @test result.cost == result.bound == disagreements(result.assignment) == minimum(disagreements, allowed)
end

@testset "modularity" for weights in ([0, 1], [0, 0, 2, 7], [0, 0.1, 1.7]), resolution in (1, 2 // 3, sqrt(2))
    graph = drawn_graph(Xoshiro(1), weights)
    doubled = Rational{BigInt}.(graph + Diagonal(graph))
    degrees = vec(sum(doubled; dims=1))
    excess = (doubled - Rational{BigInt}(resolution) * degrees * degrees' / sum(doubled)) / sum(doubled)
    modularity(part) = sum(excess[part .== part'])
    costs, rows, optimum = [], [], maximum(modularity, PARTITIONS)
    improved, progress = (cost, _) -> push!(costs, cost), row -> push!(rows, row)
    result = solve_modularity(graph; resolution, improved, progress)
    @test result.status == :optimal && optimum <= result.bound <= optimum + 1e-10
    @test result.cost == costs[end] == rows[end].cost
    @test abs(result.cost - optimum) < 1e-10 && abs(modularity(result.assignment) - optimum) < 1e-10
end

@testset "graphs from files and from other packages" begin
    model = parse_model("a b\nb c\nc a\n"; format="edges", parts=9)
    @test domain_sizes(model) == [3, 3, 3] && evaluate(model, [1, 2, 3]) == 3
    @test solve_k_cut(((src=node, dst=node % 3 + 1, weight=node) for node in 1:3), 3).cost == 6
    @test_throws "at least 1" solve_k_cut([(1, 2)], 0)
    @test_throws "not qpbo" parse_model("2 1\n1 2 1\n"; format="qpbo", parts=3)
    @test_throws "negative" solve_modularity([(1, 2, -1)])
    @test_throws "resolution" solve_modularity([(1, 2)]; resolution=NaN)
end
