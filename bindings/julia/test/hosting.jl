@testset "rows, reasons and duals agree with brute force, seed $seed" for seed in 1:10
    model, totals = specimen(seed)
    bounder = Bounder(model)
    function has(is_feasible)
        solve!(bounder)
        return best_cost(bounder) == minimum(total for (taken, total) in totals if is_feasible(taken))
    end
    few, some = taken -> count(==(1), taken) <= 1, taken -> count(==(2), taken) >= 3

    add_row!(bounder, [(variable, 1, 1 // 3) for variable in 1:5], <=, 1 // 3)
    @test has(few) && row_count(bounder) == 1
    add_row!(push_node!(bounder), [(variable, 2, 0.1) for variable in 1:5], >=, 0.3)
    @test has(taken -> few(taken) && some(taken)) && length(multipliers(bounder)) == 2
    switch_row!(bounder, 1, false)
    @test has(some)
    pop_node!(bounder)
    @test has(Returns(true))
    @test_throws "row 2" switch_row!(bounder, 2, true)

    constant, terms = underestimate(bounder)
    @test all(constant + sum(getindex.(terms, taken)) <= total + 1e-9 for (taken, total) in totals)

    cutoff, worst = minimum(values(totals)) + 1, argmax(totals)
    fix!.(push_node!(set_cutoff!(bounder, cutoff)), 1:5, worst)
    @test run!(bounder) == :pruned
    allowed = explain(bounder)
    @test all(getindex.(allowed, worst))
    @test all(total >= cutoff for (taken, total) in totals if all(getindex.(allowed, taken)))
end

@testset "a multiplier is the price of its row" begin
    bounder = Bounder(add_unaries!(Model([2, 2, 2]), [0, 2, 0, 6, 0, 10]))
    @test isempty(multipliers(bounder))
    @test_throws LowboundError explain(bounder)
    @test 1 <= only(multipliers(add_row!(bounder, [(variable, 2, 2) for variable in 1:3], >=, 3))) <= 5.01
end
