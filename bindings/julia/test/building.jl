@testset "every kind of term adds what it says" for maximize in (false, true)
    shared, cube = rand(Xoshiro(1), -9:9, 2, 3), rand(Xoshiro(2), -9:9, 3, 2, 3) / 2
    model = add_variables!(Model([2, 3]; maximize), [3, 2])
    table = share_table!(model, shared)
    add_shared!(model, 4, 2, table)
    add_terms!(model, table, [1, 4], [3, 3], [2, -0.5])
    add_sparse!(model, 3, 1, [(3, 2) => 7, (1, 1) => typemax(Int)]; default=1)
    add_function!(model, (3, 1, 2), cube)
    add_tuples!(model, [4, 2, 1], Dict((2, 3, 1) => 2.5))
    add_row!(model, [(2, 3, 4), (4, 2, 3), (1, 1, -1)], <=, 6)
    add_all_different!(model, 2:3)

    function total((a, b, c, d))
        ((c, a) == (1, 1) || b == c || 4 * (b == 3) + 3 * (d == 2) - (a == 1) > 6) && return maximize ? -Inf : Inf
        multiples = shared[d, b] + 2 * shared[a, c] - 0.5 * shared[d, c]
        return multiples + ((c, a) == (3, 2) ? 7 : 1) + cube[c, a, b] + 2.5 * ((d, b, a) == (2, 3, 1))
    end
    assignments = collect.(Iterators.product(1:2, 1:3, 1:3, 1:2))
    @test evaluate.(model, assignments) == total.(assignments)
    @test solve_model(model).cost == (maximize ? maximum : minimum)(total, assignments)
    @test statistic.(model, [:rows, :all_different, :larger_functions]) == [1, 1, 2]
end

@testset "a forbidden cost never turns finite" begin
    @test_throws "use Inf to forbid" add_unary!(Model([2]), 1, [typemax(Int), 0.5])
    @test_throws "use Inf to forbid" add_pairwise!(Model([2, 1]), 1, 2, [typemax(Int); 0.5f0;;])
    @test_throws "use Inf to forbid" add_tuples!(Model([2]), [1], [(1,) => typemax(Int), (2,) => 0.5])
    @test_throws "the default: the cost 2.0^63" add_tuples!(Model([2]), [1], [(2,) => 0.5]; default=2.0^63)
    @test evaluate.(add_unary!(Model([2]), 1, Real[typemax(Int), 0.5]), [[1], [2]]) == [Inf, 0.5]
    @test evaluate.(add_potts!(Model([2, 1]), 1, 2, typemax(Int), 0.5), [[1, 1], [2, 1]]) == [Inf, 0.5]
end

@testset "a model is read from memory, with its names and warnings" begin
    text = """{"problem": {"name": "p", "mustbe": "<9"}, "variables": {"été": ["off", "on"]}, "functions": {}}"""
    named, doubtful = parse_model(text), parse_model("2 2\n1 2 1\n2 1 1\n"; format="maxcut")
    @test (file_format(named), variable_name(named, 1), value_name.(named, 1, 1:2)) == ("cfn", "été", ["off", "on"])
    @test evaluate(parse_model(codeunits(text); format="cfn", evidence="1 0 1"), [1]) == Inf
    @test length.(file_warnings.((named, doubtful))) == (0, 1)
    @test repr(doubtful) == "Model(2 variables, 4 values, maximised, with warnings)"
    @test (file_format(Model([2])), variable_name(Model([2]), 1), value_name(Model([2]), 1, 2)) == (nothing, "1", "2")
end

@testset "every message counts from 1, except one about a file" begin
    model = Model([2, 3, 2])
    table = share_table!(model, [1 0; 0 1])
    @test_throws "value 4 is out of range: variable 2 has the values 1 to 3" evaluate(model, [1, 4, 1])
    @test_throws "value 0 is out of range: variable 3" evaluate(model, [1, 1, 0])
    @test_throws "variable 3, value 2: the cost is minus infinity" add_unary!(model, 3, [0, -Inf])
    @test_throws "variables 3 and 1: row 1, column 2" add_pairwise!(model, 3, 1, [0 -Inf; 0 0])
    @test_throws "not variable 2 twice" add_potts!(model, 2, 2, 0, 1)
    @test_throws "entry 2:" add_function!(model, 1:3, reshape([0; -Inf; 1:10], 2, 3, 2))
    @test_throws "tuple 2:" add_tuples!(model, 1:3, [(2, 2, 2) => 0, (1, 1, 1) => -Inf])
    @test_throws "term 2: the table is 2 x 2, but variables 1 and 2" add_terms!(model, table, [1, 1], [3, 2], [1, 1])
    @test_throws "shared table 2 is out of range: the model has 1" add_shared!(model, 1, 3, 2)
    @test_throws "variable 3 twice" add_all_different!(model, [3, 1, 3])
    @test_throws "variable 2 has 2097152 values" Model([2, 2^21])
    @test_throws "the values 1 to 2 of variable 1 at index [3]" add_row!(model, [(1, 3, 1)], ==, 1)
    @test_throws "the variables 1 to 3 at index [4]" add_unary!(model, 4, [0, 0])
    @test_throws "at [2, 1]: the cost is NaN" add_pairwise!(model, 1, 3, [0 0; NaN 0])
    @test_throws "at [2]: the cost 1//3 is not exactly" add_tuples!(model, [1], [(1,) => 0, (2,) => 1 // 3])
    @test_throws "is not finite" add_row!(model, [(1, 1, NaN)], ==, 1)
    @test_throws "would be rounded" add_row!(model, [(1, 1, 2^60 + 1)], <=, 0.5)
    @test_throws "at least 0" set_row_tolerance!(model, -1)
    @test_throws "not one of the functions" add_row!(model, [], <, 1)
    @test_throws "value 5 is out of range: variable 0" parse_model("m 1 2 1 9 2 1 0 0 1 5 1"; format="wcsp")
    @test evaluate(model, [1, 1, 1]) == 0
end

@testset "rows with products in units of $unit" for unit in (1, 0.1, 1 / 3, 1 // 7, 2^60)
    terms = [((3, 4), (1, 2), 4unit), ((1, 2), (2, 3), -2unit), ((2, 1), (2, 1), 4unit), ((2, 1), (2, 2), unit)]
    model = Model([2, 3, 4])
    @test_throws "the values 1 to 3 of variable 2" add_quadratic_row!(model, [((1, 1), (2, 4), unit)], ==, 1)
    model = copy(add_quadratic_row!(model, terms, <=, 2unit))
    holds(a, b, c) = 4 * (c == 4 && a == 2) - 2 * (a == 2 && b == 3) + 4 * (b == 1) <= 2
    @test all(isfinite(evaluate(model, [a, b, c])) == holds(a, b, c) for a in 1:2, b in 1:3, c in 1:4)
    @test length(file_warnings(model)) == (unit == 1 / 3)
end

@testset "rows of reals" begin
    function packed(weights, relation, bound; tolerance=1e-9)
        model = set_row_tolerance!(qubo_model([5 0 0; 0 6 0; 0 0 3]; maximize=true), tolerance)
        model = copy(add_row!(model, [(item, 2, weights[item]) for item in 1:3], relation, bound))
        return length(file_warnings(model)), solve_model(model).cost
    end
    @test packed([0.1, 0.2, 0.25], <=, 0.3) == (0, 11)
    @test packed(fill(1 / 3, 3), ==, 1) == (1, 14)
    @test packed(fill(1 / 3, 3), ==, 1; tolerance=0) == (0, -Inf)
    @test packed(fill(1 // 3, 3), ==, 2 // 3) == (0, 11)
    @test packed([1e300, 1e-300, 1], <=, 0.5) == (0, 6)
    @test packed(fill(1 / 3, 3), <=, Inf) == (0, 14)

    text = "max\n a + b\nst\n 0.333333333333 a + 0.666666666666 b = 1\nbin\n a b\nend\n"
    path = tempname() * ".lp"
    write(path, text)
    for (row_tolerance, total) in ((nothing, 2), (0, -Inf))
        @test evaluate(parse_model(text; row_tolerance), [2, 2]) == total
        @test evaluate(read_model(path; row_tolerance), [2, 2]) == total
    end
    rm(path)
end

@testset "unary costs in bulk" begin
    costs, model = reshape(1:12, 4, 3), Model(fill(3, 4))
    foreach(given -> add_unaries!(model, given), (costs, reshape(costs, 2, 2, 3), vec(costs') ./ 2))
    @test_throws DimensionMismatch add_unaries!(model, costs')
    @test_throws "length" add_unaries!(model, costs[2:end, :])
    @test_throws "variable 4, value 3" add_unaries!(model, [ones(11); -Inf])
    @test evaluate(model, [1, 2, 3, 1]) == 2.5 * (1 + 6 + 11 + 4)
end
