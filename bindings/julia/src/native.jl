# `@ccall` for `library_file.name(argument::Type, ...)::Result`, during which other threads may collect garbage.
macro native(call)
    VERSION >= v"1.12" && return esc(:(@ccall gc_safe = true $call))

    # Older versions have no word for it. Nothing may touch a Julia object between the two changes of state, so the
    # address and the arguments are made ready before.
    (callee, typed...), result = call.args[1].args, call.args[2]
    library, name = callee.args
    arguments, types = [esc(each.args[1]) for each in typed], [esc(each.args[2]) for each in typed]
    kept, passed = [gensym() for _ in typed], [gensym() for _ in typed]
    keep = [:($object = Base.cconvert($type, $argument)) for (object, type, argument) in zip(kept, types, arguments)]
    pass = [:($bits = Base.unsafe_convert($type, $object)::$type) for (bits, type, object) in zip(passed, types, kept)]
    return quote
        address = cglobal(($name, $(esc(library))))
        $(keep...)
        GC.@preserve $(kept...) begin
            $(pass...)
            state = ccall(:jl_gc_safe_enter, Int8, ())
            returned = ccall(address, $(esc(result)), ($(types...),), $(passed...))
            ccall(:jl_gc_safe_leave, Cvoid, (Int8,), state)
        end
        returned
    end
end
