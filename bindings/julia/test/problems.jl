function is_optimal(result, total, candidates, best)
    optimum = best(total ∘ collect, candidates)
    is_proved = best((result.bound, optimum)) == result.bound && result.gap < 1e-9
    return is_proved && (result.status, result.cost, total(result.assignment)) == (:optimal, optimum, optimum)
end

as_list(matrix) = vec([(place[1], place[2], matrix[place]) for place in CartesianIndices(matrix)])

@testset "each problem has the optimum of its formula, seed $seed" for seed in 1:12
    random, form = Xoshiro(seed), (identity, sparse, as_list)[seed%3+1]
    maximize, best = seed > 6, seed > 6 ? maximum : minimum
    Q, distances = rand(random, -9:9, 6, 6) * (isodd(seed) ? 1 : 0.25), rand(random, -9:9, 5, 5)
    h, flows, upper = Q[1, :], Q[1:4, 1:4], Q .* ((1:6) .< (1:6)')
    bits, spins = (Iterators.product(fill(values, 6)...) for values in (0:1, (1, -1)))
    places = Iterators.filter(allunique, Iterators.product(fill(1:5, 4)...))
    @test is_optimal(solve_qubo(form(Q); maximize), x -> x' * Q * x, bits, best)
    @test is_optimal(solve_ising(h, form(Q); maximize), s -> h' * s + s' * Q * s, spins, best)
    @test is_optimal(solve_qap(form(flows), distances; maximize), p -> sum(flows .* distances[p, p]), places, best)
    for graph in (form(upper), upper', sparse(upper + upper'))
        @test is_optimal(solve_max_cut(graph), x -> sum(upper .* (x .!= x')), bits, maximum)
    end
end

@testset "a wrapped sparse matrix is read by its stored entries" begin
    stored = sparse([1, 1, 2, 3], [1, 2, 1, 2], [-1, -3, 50, 70], 3, 3)
    for matrix in (Symmetric(stored), UpperTriangular(stored), stored', view(stored, 1:2, 1:2))
        @test Lowbound.unwrapped(matrix) isa SparseMatrixCSC
        @test solve_qubo(matrix).cost == solve_qubo(Matrix(matrix)).cost
    end
end

@testset "results" begin
    seen = []
    result = solve_ising([-2, 0, 1], Dict((1, 2) => 1); improved=(found...) -> push!(seen, found))
    @test seen[end] == (result.cost, result.assignment) == (-4, [1, -1, -1])
    @test repr(result) == "Result(optimal, cost=-4.0, bound=-4.0, gap=0.0, assignment=[1, -1, -1])"
    @test solve_max_cut([(1, 2), (2, 3), (3, 1)]).cost == 2
    @test solve_max_cut(zip(1:3, [2, 3, 1])).cost == solve_max_cut(Set([(1, 2), (2, 3)])).cost == 2
    @test solve_ising(Dict(3 => 1, 1 => -2), Dict{Any,Any}((1, 2) => 1)).assignment == [1, -1, -1]
    @test solve_qubo(zeros(0, 0)).assignment == []
    @test solve_qubo([-2^60-1 2^60+2; 0 -2^60]).cost === -2^60 - 1
    @test solve_model(Model([0])).assignment === nothing

    result = solve_qubo(rand(Xoshiro(1), -9:9, 150, 150); nodes=1e0)
    @test result.status == :limit && 0 < result.gap ≈ (result.cost - result.bound) / -result.bound
    @test length(repr(result)) < 200
end

@testset "a refusal names its place" begin
    @test_throws "Q must be square" solve_qubo(ones(2, 3))
    @test_throws "Q[2, 1] is NaN" solve_qubo([0 1; NaN 0])
    @test_throws "they count from 1" solve_qubo([(0, 1, 2)])
    @test_throws "(1,) => 2 is not" solve_qubo(Dict((1,) => 2, (1, 2) => -9))
    @test_throws "1 => 2 is not" solve_qubo(Dict(1 => 2, (1, 2) => -9))
    @test_throws "the keys of h" solve_ising(Dict(0 => 1), ones(2, 2))
    @test_throws "h has 3 fields" solve_ising(1:3, ones(2, 2))
    @test_throws "symmetric or triangular" solve_max_cut([0 1; 2 0])
    @test_throws "only 2 locations" solve_qap(ones(3, 3), ones(2, 2))
    @test_throws "distances[1, 2]" solve_qap(ones(2, 2), [0 Inf; 1 0])
    @test_throws "no option `time`" solve_qubo(ones(1, 1); time=1)
end
