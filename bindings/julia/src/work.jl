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
    stop::Any
    improved::Any
    stopping::Bool
    caught::Union{Nothing,Some{Any}}
end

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
        if watch.stop !== nothing && watch.stop(proved)
            watch.stopping = true
        end
    end
    return Int32(stopping)
end

function on_improved(context::Ptr{Cvoid}, cost::Float64, assignment::Ptr{Int32}, len::Csize_t)
    shielded(context) do watch
        if watch.improved !== nothing
            watch.improved(cost, Int[unsafe_load(assignment, variable) + 1 for variable in 1:Int(len)])
        end
    end
    return nothing
end

function set_callbacks!(bounder::Bounder, poll, tell, context)
    call(Raw.lowbound_bounder_set_stop_callback, bounder.handle, poll, context)
    call(Raw.lowbound_bounder_set_improved_callback, bounder.handle, tell, context)
    return nothing
end

# The lock keeps another task from replacing the callbacks before the work starts.
function watched(work, bounder::Bounder, stop, improved)
    watch = Watch(stop, improved, false, nothing)
    poll = @cfunction(on_poll, Int32, (Ptr{Cvoid}, Float64))
    tell = @cfunction(on_improved, Cvoid, (Ptr{Cvoid}, Float64, Ptr{Int32}, Csize_t))
    result = lock(bounder.working) do
        set_callbacks!(bounder, poll, tell, pointer_from_objref(watch))
        try
            GC.@preserve watch on_this_thread(() -> disable_sigint(work))
        finally
            set_callbacks!(bounder, C_NULL, C_NULL, C_NULL)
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

decide(raw, bounder::Bounder, arguments...; stop, improved=nothing) =
    OUTCOMES[watched(() -> query(Int32, raw, bounder.handle, arguments...), bounder, stop, improved)]

"""
Bounds the node, and gives the outcome as a symbol. With a cutoff it learns how much effort pays, so call it at every
node. `stop(bound)` is called about every millisecond, and ends the work by returning `true`.
"""
run!(bounder::Bounder; stop=nothing) = decide(Raw.lowbound_bounder_run, bounder; stop=stop)

"As `run!`, with `count` more sweeps."
sweep!(bounder::Bounder, count::Integer; stop=nothing) = decide(Raw.lowbound_bounder_sweep, bounder, count; stop=stop)

"Looks for a good assignment of the node. It may find none."
round!(bounder::Bounder; stop=nothing) =
    watched(() -> change!(Raw.lowbound_bounder_round, bounder), bounder, stop, nothing)

"Searches the node exactly, and calls `improved(cost, assignment)` with each better assignment."
solve!(bounder::Bounder; stop=nothing, improved=nothing) =
    decide(Raw.lowbound_bounder_solve, bounder; stop=stop, improved=improved)
