# Builds the library with cargo, and leaves it in this folder.

import Libdl, LibGit2, TOML

const LIBRARY = "liblowbound.$(Libdl.dlext)"

function find_cargo()
    names = (get(ENV, "CARGO", "cargo"), joinpath(homedir(), ".cargo", "bin", "cargo"))
    found = filter(!isnothing, map(Sys.which, names))
    isempty(found) && error("Lowbound is built with cargo, which was not found; https://rustup.rs installs it")
    return first(found)
end

function build(crate, default_target; features=`--no-default-features`)
    target = abspath(get(ENV, "CARGO_TARGET_DIR", default_target))
    run(Cmd(`$(find_cargo()) build --release --locked --lib $features --target-dir $target`; dir=crate))
    cp(joinpath(target, "release", LIBRARY), joinpath(@__DIR__, LIBRARY); force=true)
    return nothing
end

function find_object(clone, name)
    try
        return LibGit2.GitObject(clone, name)
    catch failure
        failure isa LibGit2.GitError || rethrow()
        return nothing
    end
end

# The clones that Pkg keeps, with those of this URL first.
function clones(url)
    folders = filter(isdir, joinpath.(DEPOT_PATH, "clones"))
    paths = [path for folder in folders for path in readdir(folder; join=true) if isfile(joinpath(path, "HEAD"))]
    return sort(LibGit2.GitRepo.(paths); by=clone -> LibGit2.getconfig(clone, "remote.origin.url", "") != url)
end

# From a git URL, Pkg installs this package's folder alone, and the crate stays behind in its clone. The branch may
# have moved on since the manifest was made. That does no harm, since the C interface only grows.
function check_out_crate(folder)
    entry = only(TOML.parsefile(joinpath(dirname(Base.active_project()), "Manifest.toml"))["deps"]["Lowbound"])
    haskey(entry, "repo-url") || error("this copy of Lowbound carries no crate, and came from no git URL")
    for clone in clones(entry["repo-url"]), prefix in ("remotes/cache/heads/", "remotes/origin/", "")
        revision = find_object(clone, prefix * entry["repo-rev"])
        (revision === nothing || find_object(clone, entry["git-tree-sha1"]) === nothing) && continue
        GC.@preserve folder begin
            place = (checkout_strategy=LibGit2.Consts.CHECKOUT_FORCE, target_directory=Cstring(pointer(folder)))
            LibGit2.checkout_tree(clone, revision; options=LibGit2.CheckoutOptions(; place...))
        end
        return folder
    end
    error("Pkg no longer has its clone of $(entry["repo-url"]); add the package again")
end

mktempdir() do scratch
    carried, checkout = joinpath(@__DIR__, "crate"), normpath(@__DIR__, "..", "..", "..")
    if isdir(carried)
        build(carried, scratch)
    elseif isfile(joinpath(checkout, "cbindgen.toml"))
        # A checkout shares its build with the command, which needs the default features.
        build(checkout, joinpath(checkout, "target"); features=``)
    else
        build(check_out_crate(scratch), joinpath(scratch, "target"))
    end
end
