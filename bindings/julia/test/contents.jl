@testset "a model is extended, read back and written, seed $seed" for seed in 1:5
    model, totals = specimen(seed)
    extended = add_tuples!(add_constant!(open_copy(model), 7), [5, 1, 3], [(1, 2, 1) => 11])
    add_quadratic_row!(extended, [((1, 1), (4, 2), 2), ((2, 1), (2, 1), 3)], <=, 4)
    expected(taken) = taken[[1, 2, 4]] == [1, 1, 2] ? Inf : totals[taken] + 7 + 11 * (taken[[5, 1, 3]] == [1, 2, 1])

    functions, rows, top = model_contents(extended)
    rebuilt = add_constant!(Model(domain_sizes(model)), functions[1].default)
    foreach(own -> add_tuples!(rebuilt, own.variables, own.entries; own.default), functions[2:end])
    add_quadratic_row!(rebuilt, only(rows).terms, <=, only(rows).high)
    @test (top, only(rows).low, isempty(model_contents(model).rows)) == (Inf, -Inf, true)
    @test all(evaluate(rebuilt, taken) == expected(taken) for taken in keys(totals))

    for format in ("cfn", "lp")
        path = tempname()
        @test write_model(path, extended; format) == 0
        @test solve_model(read_model(path; format)).cost == minimum(expected, keys(totals))
    end
end

@testset "contents are exact, and a file that cannot be written is refused" begin
    model = add_unary!(Model([2]; maximize=true), 1, [Int64(2)^60 + 1, typemax(Int64)])
    @test model_contents(Int64, model).functions[2].entries == [(1,) => Int64(2)^60 + 1, (2,) => typemax(Int64)]
    @test_throws LowboundError model_contents(Int64, add_constant!(Model(), 0.5))
    @test_throws "wcsp" write_model(tempname() * ".wcsp", model)
    @test_throws "table 1.cfn" write_model(joinpath(tempname(), "table 1.cfn"), Model([2]))
end
