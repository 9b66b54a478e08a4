@testset "a node agrees with brute force, seed $seed" for seed in 1:30
    random = Xoshiro(seed)
    sizes = rand(random, 1:4, 6)
    tables = random_tables(random, sizes)
    allowed = [(1:count) .!= rand(random, 2:5) for count in sizes]
    assignments = vec([collect(values) for values in Iterators.product(map(findall, allowed)...)])
    totals = [sum(costs[taken[first], taken[second]] for (first, second, costs) in tables) for taken in assignments]
    model = model_of(sizes, tables)
    @test [evaluate(model, taken) for taken in assignments] == totals

    changed = Bounder(Model(sizes))
    foreach(table -> set_pairwise!(changed, table...), tables)
    for bounder in (Bounder(model; seed=seed), changed)
        run!(set_domains!(bounder, allowed))
        round!(bounder)
        @test bound(bounder) <= minimum(totals) <= best_cost(bounder)
        @test live_values(bounder) == allowed
        proved = value_bounds(bounder)
        @test all(maximum(getindex.(proved, taken)) <= total for (taken, total) in zip(assignments, totals))
        @test solve!(bounder) == :optimal
        @test evaluate(model, best_assignment(bounder)) == minimum(totals)
    end
end

@testset "integers stay exact" begin
    large = Int64(2)^60
    bounder = Bounder(add_unary!(Model([3]), 1, [large + 3, large + 1, typemax(Int64)]))
    @test solve!(bounder) == :optimal
    @test bound(Int64, bounder) == best_cost(Int64, bounder) == large + 1
    @test_throws ArgumentError add_potts!(Model([2, 2]), 1, 2, large + 1, 0.5)
end

@testset "narrowing, the stack and the cutoff" begin
    bounder = set_unary!(Bounder(add_constant!(Model([2, 3]), 0.5)), 2, [5, 1, 8])
    solve!(fix!(fix!(push_node!(bounder), 1, 2), 2, 3))
    @test (bound(bounder), best_assignment(bounder), branch(bounder)) == (8.5, [2, 3], nothing)
    @test run!(set_cutoff!(remove!(pop_node!(bounder), 2, 2), 5)) == :pruned
    @test_throws LowboundError pop_node!(bounder)
    @test_throws BoundsError fix!(bounder, 1, 0)
    @test_throws DimensionMismatch set_pairwise!(bounder, 1, 2, zeros(3, 2))
    finalize(bounder.handle)
    @test_throws LowboundError run!(bounder)
end

@testset "a file keeps its sign" begin
    path = tempname()
    @test_throws LowboundError read_model(path; format="maxcut")
    write(path, "3 3\n1 2 1\n2 3 2\n1 3 4\n")
    model = read_model(path; format="maxcut")
    bounder = Bounder(model)
    @test (maximizes(model), solve!(bounder), best_cost(bounder)) == (true, :optimal, 6)
end

@testset "a snapshot warms a bounder of the same model" begin
    source, warm, cold = [Bounder(dense_model(20); relaxation=:orthogonal) for _ in 1:3]
    GC.gc()
    run!(source)
    snapshot = save_snapshot(source)
    sweep!(restore_snapshot!(warm, snapshot), 1)
    sweep!(cold, 1)
    @test bound(warm) > bound(cold)
    @test_throws LowboundError restore_snapshot!(Bounder(dense_model(19)), snapshot)
end

@testset "callbacks end a search" begin
    model = dense_model(100)
    bounder = Bounder(model; nodes=20_000)
    @test_throws InterruptException solve!(bounder; stop=_ -> throw(InterruptException()))
    @test_throws LowboundError solve!(bounder; stop=_ -> run!(bounder))
    @test statistic(bounder, :nodes) < 20_000

    errors = Float64[]
    record = (cost, assignment) -> push!(errors, cost - evaluate(model, assignment))
    @test solve!(Bounder(model); stop=_ -> !isempty(errors), improved=record) == :limit
    @test all(iszero, errors)
end

@testset "only `true` stops a call" begin
    seen = Float64[]
    for stop in (_ -> nothing, proved -> push!(seen, proved))
        @test solve!(Bounder(dense_model(30); nodes=1e6); stop) == :optimal
    end
    @test !isempty(seen)
end

@testset "progress ends at the result" begin
    bounder, rows = Bounder(dense_model(12)), []
    solve!(bounder; progress=row -> push!(rows, row))
    @test (rows[end].bound, rows[end].cost, rows[end].gap) == (bound(bounder), best_cost(bounder), 0)
    @test issorted(row.bound for row in rows)
    @test_throws DivideError run!(Bounder(dense_model(12)); progress=_ -> 1 ÷ 0)
end

@testset "offers and visits" begin
    bounder = Bounder(add_unary!(Model([2, 3]), 2, [5, 1, 8]))
    @test (offer!(bounder, [2, 1]), offer!(bounder, [1, 3]), best_assignment(bounder)) == (true, false, [2, 1])
    @test begin_visit!(bounder, Inf, -Inf) && run!(bounder) == :optimal && bound(end_visit!(bounder)) == 1
    @test value_bounds(Int64, bounder) == value_bounds(bounder)
    @test_throws "share" begin_visit!(bounder, -1, 0)
end
