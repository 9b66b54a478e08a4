using Distributed, LinearAlgebra, Lowbound, Random, Serialization, SparseArrays, Test

# A table on every pair, in either order.
function random_tables(random, sizes)
    scopes = [shuffle(random, [first, second]) for first in eachindex(sizes) for second in 1:(first-1)]
    return [(first, second, rand(random, -9:9, sizes[first], sizes[second])) for (first, second) in scopes]
end

function model_of(sizes, tables)
    model = Model(sizes)
    foreach(table -> add_pairwise!(model, table...), tables)
    return model
end

dense_model(variables) = model_of(fill(3, variables), random_tables(Xoshiro(1), fill(3, variables)))

@testset "$file" for file in ("bounders.jl", "building.jl", "problems.jl", "partitions.jl", "lifetimes.jl")
    include(file)
end
