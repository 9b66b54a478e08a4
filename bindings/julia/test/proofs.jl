const PROOF = tempname()

function proves(model, proved, cost)
    bytes = read(PROOF)
    first(bytes, 8) == b"lowproof" && last(bytes, 8) == b"proofend" || return false
    checker, written = get(ENV, "LOWBOUND_CHECK", ""), tempname() * ".cfn"
    isempty(checker) && return true
    write_model(written, model)
    lines = readlines(`$checker $written $PROOF`)
    rm(written)
    return [parse(Float64, split(line)[2]) for line in lines] == [proved, cost]
end

@testset "a bounder proves its bound, or lowers it" begin
    model = dense_model(16)
    bounder = Bounder(model)
    @test solve!(bounder) == prove!(bounder, PROOF) == :optimal
    @test proves(model, best_cost(bounder), best_cost(bounder))
    @test_throws LowboundError prove!(bounder, joinpath(PROOF, "below"))
    @test prove!(bounder, PROOF; stop=_ -> true) == :limit
    @test bound(bounder) < best_cost(bounder) && proves(model, bound(bounder), best_cost(bounder))
    @test solve!(bounder) == :optimal
    @test_throws InterruptException prove!(bounder, PROOF; stop=_ -> throw(InterruptException()))
    @test bound(bounder) < best_cost(bounder) && proves(model, bound(bounder), best_cost(bounder))
end

@testset "one call proves the model that its twin gives" begin
    W = [(i < j) * (i * j % 7) for i in 1:6, j in 1:6]
    for (solver, twin, arguments, time_limit) in (
        (solve_qubo, qubo_model, (W .- 2,), nothing),
        (solve_ising, ising_model, (1:6, W), 600),
        (solve_max_cut, max_cut_model, (W,), "600"),
        (solve_qap, qap_model, (W, W + W'), :none),
    )
        result = solver(arguments...; proof=PROOF, time_limit)
        @test result.status == :optimal && proves(twin(arguments...), result.cost, result.cost)
    end
    @test_throws "takes no proof" solve_k_cut(W, 3; proof=PROOF)
    @test_throws "takes no proof" solve_correlation_clustering(W; proof=PROOF)
    @test_throws "takes no proof" solve_modularity(W; proof=PROOF)
end

@testset "the result is what the proof holds" begin
    model, endless = dense_model(16), dense_model(100)
    result = solve_model(model; proof=PROOF, stop=isequal(solve_model(model).cost))
    @test result.status == :limit && result.bound < result.cost && proves(model, result.bound, result.cost)
    result = solve_model(endless; proof=PROOF, time_limit=0.5)
    @test result.status == :limit && proves(endless, result.bound, result.cost)
    @test_throws SystemError solve_model(model; proof=joinpath(PROOF, "below"), stop=_ -> error("searched"))
end
