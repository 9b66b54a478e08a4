small_model() = add_pairwise!(Model([2, 3]; maximize=true), 1, 2, [1 2 3; 40 50 2^60+1])

through_bytes(object) = deserialize(IOBuffer(sprint(serialize, object)))

@testset "a copy of a model goes its own way" for copy_of in (copy, deepcopy, through_bytes)
    model = small_model()
    other = add_constant!(copy_of(model), 5)
    @test evaluate.(Int64, (add_constant!(model, 1), other), Ref([2, 3])) == (2^60 + 2, 2^60 + 6)
    @test_throws "cannot be copied" (copy_of === copy ? deepcopy : copy_of)(Bounder(model))
end

@testset "the first stored format still opens" begin
    model = deserialize(joinpath(@__DIR__, "model-v1.jls"))
    @test (domain_sizes(model), maximizes(model), evaluate(Int64, model, [2, 3])) == ([2, 3], true, 2^60 + 1)
    @test_throws "damaged" decode_model(encode_model(model)[1:(end-1)])
end

@testset "another process solves a model" begin
    worker = only(addprocs(1; exeflags=Base.julia_cmd().exec[2:end]))
    Distributed.remotecall_eval(Main, worker, :(using Lowbound))
    @test remotecall_fetch(solve_model, worker, dense_model(10)).cost == solve_model(dense_model(10)).cost
    rmprocs(worker)
end

@testset "closing" begin
    model = small_model()
    bounder = Bounder(model)
    close(model)
    close(model)
    @test_throws "the model is closed" Bounder(model)
    @test solve!(bounder) == :optimal
    close(bounder)
    @test_throws "the bounder is closed" run!(bounder)
    @test repr.((model, bounder)) == ("Model(closed)", "Bounder(closed)")

    bounder, seen = Bounder(dense_model(100); nodes=20_000), String[]
    @test solve!(bounder; stop=_ -> (push!(seen, repr(bounder)); close(bounder))) == :limit
    @test seen == ["Bounder(in use)"] && bounder.handle.pointer == C_NULL
end

@testset "handles and help are readable" begin
    @test repr(dense_model(3)) == "Model(3 variables, 9 values, minimised)"
    @test repr(round!(Bounder(Model([1])))) == "Bounder(bound 0.0, best cost 0.0)"
    options = Iterators.takewhile(!=(C_NULL), Lowbound.Raw.lowbound_option_name(index) for index in 0:99)
    for subject in (:Bounder, :solve_model, :solve_qubo)
        help = join(only(values(Docs.meta(Lowbound)[Docs.Binding(Lowbound, subject)].docs)).text)
        @test all(name -> occursin("`$name` (default", help), ["time_limit"; unsafe_string.(options)])
    end
end

# These would hold about a gigabyte.
Lowbound.bytes_in_use() > 0 && @testset "dropped bounders are freed in time" begin
    resident_megabytes() = parse(Int, match(r"VmRSS:\s*(\d+)", read("/proc/self/status", String))[1]) / 1024
    model = dense_model(200)
    before = resident_megabytes()
    foreach(_ -> sweep!(Bounder(model; relaxation=:orthogonal), 0), 1:400)
    @test resident_megabytes() - before < 400
end

# The reader waits for a pipe, which is written after a collection, or else after a minute.
Threads.nthreads() > 1 && @testset "a long call lets other threads collect" begin
    path = tempname()
    run(`mkfifo $path`)
    marker = path * ".collected"
    script = "exec 3>$path; echo open; for _ in `seq 600`; do [ -e $marker ] && break; sleep 0.1; done; echo 1 2 >&3"
    writer = open(`sh -c $script`)
    reading = Threads.@spawn read_model(path; format="edges")
    readline(writer)
    GC.gc()
    was_waiting = process_running(writer) && !istaskdone(reading)
    touch(marker)
    @test was_waiting && domain_sizes(fetch(reading)) == [2, 2]
end
