# The collector sees a handle as a few bytes, and so would let gigabytes of dropped ones pile up.

# A collection takes about as long as it takes to fill this much.
const LEAST_GROWTH = 64 << 20
# Asking the allocator can take longer than making a small handle.
const NANOSECONDS_BETWEEN_LOOKS = 5_000_000

const least_in_use = Threads.Atomic{Int}(typemax(Int))
const last_look = Threads.Atomic{UInt64}(0)

# glibc's `struct mallinfo2`.
struct HeapCounts
    others::NTuple{4,Csize_t}
    mapped::Csize_t
    more::NTuple{2,Csize_t}
    allocated::Csize_t
    rest::NTuple{2,Csize_t}
end

function bytes_in_use()
    # A null handle searches the whole process. Other allocators, and glibc before 2.33, tell nothing.
    counter = Sys.islinux() ? @ccall(dlsym(C_NULL::Ptr{Cvoid}, "mallinfo2"::Cstring)::Ptr{Cvoid}) : C_NULL
    counter == C_NULL && return 0
    counts = ccall(counter, HeapCounts, ())
    return Int(counts.mapped + counts.allocated)
end

function has_grown(share)
    in_use = bytes_in_use()
    least = min(in_use, Threads.atomic_min!(least_in_use, in_use))
    return in_use - least > share * (LEAST_GROWTH + least ÷ 2)
end

function collect_if_grown()
    time_ns() - last_look[] < NANOSECONDS_BETWEEN_LOOKS && return nothing
    last_look[] = time_ns()
    if has_grown(1)
        # Most dropped handles are young, and collecting only those is far quicker.
        GC.gc(false)
        has_grown(1 // 2) && GC.gc(true)
        least_in_use[] = bytes_in_use()
    end
    return nothing
end
