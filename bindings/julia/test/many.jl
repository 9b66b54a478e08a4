@testset "lists and min-marginals agree with brute force, seed $seed" for seed in 1:10
    model, totals = specimen(seed)
    rising = sort(collect(values(totals)))
    near = filter(<=(rising[1] + 9), rising)
    for (selection, costs) in ((;) => rising, (count=7,) => rising[1:7], (within=9,) => near)
        many = solve_many(model; selection...)
        @test (many.status, many.bound, many.costs, many.proved) == (:optimal, costs[1], costs, length(costs))
        @test allunique(many.assignments) && [totals[taken] for taken in many.assignments] == costs
    end

    far = copy(totals)
    for assignment in solve_many(model; distance=3).assignments
        @test far[assignment] == minimum(values(far))
        filter!(((taken, _),) -> count(taken .!= assignment) >= 3, far)
    end
    @test isempty(far)

    best(variable, value) = minimum(total for (taken, total) in totals if taken[variable] == value)
    expected = [best.(variable, 1:size) for (variable, size) in enumerate(domain_sizes(model))]
    @test min_marginals(Bounder(model)) == (status=:optimal, totals=expected)
end

@testset "long integers stay exact in a list" begin
    costs = [Int64(2)^60 + 3, Int64(2)^60 + 1, typemax(Int64)]
    model = add_unary!(Model([3]), 1, costs)
    @test solve_many(model).costs == costs[[2, 1]]
    @test min_marginals(Int64, Bounder(model)).totals == [costs]
    @test_throws ArgumentError solve_many(model; count=0)
    @test_throws "within" solve_many(model; within=-1)
end

@testset "callbacks end a list" begin
    bounder, costs = Bounder(dense_model(15)), Float64[]
    @test enumerate!((cost, _...) -> length(push!(costs, cost)) == 3, bounder) == :limit
    @test_throws DivideError enumerate!((cost, _...) -> length(push!(costs, cost)) ÷ 0, bounder)
    @test_throws "in use" enumerate!((_...) -> run!(bounder), bounder)
    @test length(costs) == 4 && solve!(bounder) == :optimal

    empty!(costs)
    many = solve_many(dense_model(100); count=5, improved=(cost, _) -> push!(costs, cost), stop=_ -> !isempty(costs))
    @test (many.status, many.proved, many.costs[1]) == (:limit, 0, costs[end])
end
