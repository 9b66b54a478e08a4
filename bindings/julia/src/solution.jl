# From a model to its answer in one call.

# Of a time limit, as in the command. The proof does the work again with fewer methods.
const SEARCH_SHARE = 0.4

"""
What a search has found and proved.

- `status`: `:optimal` or `:infeasible`, or else why the search stopped early: `:limit` or `:target`.
- `bound`: no assignment is better. This is proved whatever the status.
- `cost`: the total of the assignment, or the worst infinity if there is none.
- `gap`: the distance between the two, as a share of the larger.
- `assignment`: a value for each variable, or `nothing`.

`bound` and `cost` are `Float64`, or between 2^53 and 2^63 an `Int64` if that is more precise.
"""
struct Result
    status::Symbol
    bound::Total
    cost::Total
    gap::Float64
    assignment::Union{Nothing,Vector{Int}}
end

function Base.show(io::IO, result::Result)
    print(io, "Result(", result.status, ", cost=", result.cost, ", bound=", result.bound)
    print(io, ", gap=", round(result.gap; sigdigits=3), ", assignment=")
    show(IOContext(io, :limit => true), result.assignment)
    return print(io, ")")
end

"""
    solve_model(model; proof, stop, improved, progress, options...)

Searches for the optimum of a model, and gives a `Lowbound.Result`. The callbacks are those of `solve!`.

With `proof`, `prove!` then writes that file under the same `stop`, and the bound and the status are what it holds.
The search gets 40% of `time_limit`, and the proof the rest.

$(options_help())
"""
solve_model(model::Model; keywords...) = solve_as(identity, model; keywords...)

# `meaning` turns each value of the model into the caller's own.
function solve_as(meaning, model::Model; proof=nothing, stop=nothing, improved=nothing, progress=nothing, options...)
    tell = improved === nothing ? nothing : (cost, assignment) -> improved(cost, meaning.(assignment))
    bounder = Bounder(model; options...)
    try
        status = if proof === nothing
            solve!(bounder; stop, improved=tell, progress)
        else
            solve_and_prove!(bounder, proof, get(options, :time_limit, nothing); stop, improved=tell, progress)
        end
        proved, cost, best = precise(bound, bounder), precise(best_cost, bounder), best_assignment(bounder)
        return Result(status, proved, cost, gap_between(proved, cost), best === nothing ? nothing : meaning.(best))
    finally
        close(bounder)
    end
end

# The status of the search, as far as the proof bears it out.
function solve_and_prove!(bounder::Bounder, path::AbstractString, time_limit; stop, improved, progress)
    # The bounder has taken the option, so what is no number sets no limit.
    seconds, start = tryparse(Float64, string(time_limit)), time_ns()
    function allow!(share)
        seconds === nothing && return bounder
        return set_options!(bounder; time_limit=max(0.0, share * seconds - (time_ns() - start) / 1e9))
    end
    # Opened before the long work, so that a bad path fails at once.
    return open(path, "w") do _
        searched = solve!(allow!(SEARCH_SHARE); stop, improved, progress)
        proved = prove!(allow!(1), path; stop)
        return proved == :converged ? searched : proved
    end
end

precise(total, bounder::Bounder) = precise(T -> total(T, bounder), total(bounder))

# `total(T)` gives in that type what `rounded` stands for.
function precise(total, rounded::Float64)
    maxintfloat() <= abs(rounded) < 2.0^63 || return rounded
    try
        return total(Int64)
    catch failure
        has_fraction = failure isa LowboundError && failure.status == Raw.LOWBOUND_ERROR_LIMIT
        return has_fraction ? rounded : rethrow()
    end
end

function gap_between(proved::Total, cost::Total)
    proved == cost && return 0.0
    larger = max(abs(proved), abs(cost))
    return isinf(larger) ? Inf : Float64(abs(big(cost) - proved) / larger)
end
