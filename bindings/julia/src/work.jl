# The calls that call back. No exception may cross the library, so an interrupt is allowed only inside a callback's
# `try`. What is caught there stops the call, and is thrown after it.

const OUTCOMES = Dict{Int32,Symbol}(
    Raw.LOWBOUND_OUTCOME_PRUNED => :pruned,
    Raw.LOWBOUND_OUTCOME_BRANCH => :branch,
    Raw.LOWBOUND_OUTCOME_OPTIMAL => :optimal,
    Raw.LOWBOUND_OUTCOME_INFEASIBLE => :infeasible,
    Raw.LOWBOUND_OUTCOME_CONVERGED => :converged,
    Raw.LOWBOUND_OUTCOME_TARGET => :target,
    Raw.LOWBOUND_OUTCOME_LIMIT => :limit,
)

mutable struct Watch
    bounder::Bounder
    stop::Any
    improved::Any
    progress::Any
    found::Any
    stopping::Bool
    caught::Union{Nothing,Some{Any}}
end

Watch(bounder::Bounder; stop=nothing, improved=nothing, progress=nothing, found=nothing) =
    Watch(bounder, stop, improved, progress, found, false, nothing)

function shielded(body, context::Ptr{Cvoid})
    watch = unsafe_pointer_to_objref(context)::Watch
    if watch.caught === nothing
        try
            reenable_sigint(() -> body(watch))
        catch exception
            watch.caught = Some{Any}(exception)
        end
    end
    return watch.stopping || watch.caught !== nothing
end

function on_poll(context::Ptr{Cvoid}, proved::Float64)
    stopping = shielded(context) do watch
        if !isopen(watch.bounder) || (watch.stop !== nothing && watch.stop(proved) === true)
            watch.stopping = true
        end
    end
    return Int32(stopping)
end

assignment_at(values::Ptr{Int32}, len::Csize_t) = Int[unsafe_load(values, variable) + 1 for variable in 1:Int(len)]

function on_improved(context::Ptr{Cvoid}, cost::Float64, assignment::Ptr{Int32}, len::Csize_t)
    shielded(context) do watch
        if watch.improved !== nothing
            watch.improved(cost, assignment_at(assignment, len))
        end
    end
    return nothing
end

# A stop does not end the list, since what was found still follows. An exception does.
function on_found(context::Ptr{Cvoid}, cost::Float64, assignment::Ptr{Int32}, len::Csize_t, proved::UInt8)
    ends = Ref(true)
    shielded(context) do watch
        ends[] = !isopen(watch.bounder) || watch.found(cost, assignment_at(assignment, len), proved != 0) === true
    end
    return Int32(ends[])
end

function on_progress(context::Ptr{Cvoid}, seconds, bound, cost, gap, nodes::UInt64, cause::Cstring)
    shielded(context) do watch
        watch.progress((; seconds, bound, cost, gap, nodes=Int(nodes), cause=Symbol(unsafe_string(cause))))
    end
    return nothing
end

function set_callbacks!(bounder::Bounder, poll, tell, report, context)
    call(Raw.lowbound_bounder_set_stop_callback, bounder.handle, poll, context)
    call(Raw.lowbound_bounder_set_improved_callback, bounder.handle, tell, context)
    call(Raw.lowbound_bounder_set_progress_callback, bounder.handle, report, context)
    return nothing
end

watched(work, bounder::Bounder; callbacks...) = watched(work, Watch(bounder; callbacks...))

# The lock keeps another task from replacing the callbacks before the work starts.
function watched(work, watch::Watch)
    (; bounder, progress) = watch
    poll = @cfunction(on_poll, Int32, (Ptr{Cvoid}, Float64))
    tell = @cfunction(on_improved, Cvoid, (Ptr{Cvoid}, Float64, Ptr{Int32}, Csize_t))
    report = @cfunction(on_progress, Cvoid, (Ptr{Cvoid}, Float64, Float64, Float64, Float64, UInt64, Cstring))
    result = lock(bounder.working) do
        set_callbacks!(bounder, poll, tell, progress === nothing ? C_NULL : report, pointer_from_objref(watch))
        try
            GC.@preserve watch on_this_thread(() -> disable_sigint(work))
        finally
            isopen(bounder) && set_callbacks!(bounder, C_NULL, C_NULL, C_NULL, C_NULL)
        end
    end
    watch.caught === nothing || throw(something(watch.caught))
    return result
end

# A callback that yields could otherwise move the task, and the library's frames, to another thread.
function on_this_thread(body)
    task = current_task()
    was_sticky = task.sticky
    task.sticky = true
    try
        return body()
    finally
        task.sticky = was_sticky
    end
end

decide(raw, bounder::Bounder, arguments...; callbacks...) =
    OUTCOMES[watched(() -> query(Int32, raw, bounder.handle, arguments...), bounder; callbacks...)]

"""
Bounds the node, and gives the outcome as a symbol. With a cutoff it learns how much effort pays, so call it at every
node.

`stop(bound)` is called about every millisecond, and ends the work by returning `true`. `progress(row)` is called when
the bound or the cost improves, with the fields `seconds`, `bound`, `cost`, `gap`, `nodes` and `cause`.
"""
run!(bounder::Bounder; stop=nothing, progress=nothing) = decide(Raw.lowbound_bounder_run, bounder; stop, progress)

"As `run!`, with `count` more sweeps."
sweep!(bounder::Bounder, count::Integer; stop=nothing, progress=nothing) =
    decide(Raw.lowbound_bounder_sweep, bounder, count; stop, progress)

"Looks for a good assignment of the node. It may find none."
round!(bounder::Bounder; stop=nothing, progress=nothing) =
    watched(() -> change!(Raw.lowbound_bounder_round, bounder), bounder; stop, progress)

"As `run!`, but it searches the node exactly, and calls `improved(cost, assignment)` with each better assignment."
solve!(bounder::Bounder; stop=nothing, improved=nothing, progress=nothing) =
    decide(Raw.lowbound_bounder_solve, bounder; stop, improved, progress)

"""
    prove!(bounder, path; stop)

Writes a proof of the node's present bound, up to any cutoff, and of its best assignment. The program `lowbound-check`
verifies it against the file from `write_model`, which must also hold any costs and rows that this bounder has changed.

It searches again. If a limit, `stop` or an exception ends that first, it lowers the bound to what the proof holds, and
the outcome is `:limit`.
"""
prove!(bounder::Bounder, path::AbstractString; stop=nothing) =
    decide(Raw.lowbound_bounder_prove_file, bounder, path; stop)

"""
Whether your node deserves a visit now, if visits may take this share of your own time. `host_bound` is your own bound
at the node, and may be infinite. Work stops when the visit's time is spent.
"""
begin_visit!(bounder::Bounder, share::Real, host_bound::Real) =
    query(UInt8, Raw.lowbound_bounder_begin_visit, bounder.handle, share, host_bound) != 0

"Ends the visit, at the node that was visited."
end_visit!(bounder::Bounder) = change!(Raw.lowbound_bounder_end_visit, bounder)
