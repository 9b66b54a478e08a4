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

# A small model, and the total of each of its assignments.
function specimen(seed)
    random = Xoshiro(seed)
    sizes = rand(random, 2:3, 5)
    tables = random_tables(random, sizes)
    total(taken) = sum(costs[taken[first], taken[second]] for (first, second, costs) in tables)
    assignments = Iterators.product((1:count for count in sizes)...)
    return model_of(sizes, tables), Dict(collect(taken) => total(taken) for taken in assignments)
end

const TOPICS = ("bounders", "building", "problems", "partitions", "lifetimes", "hosting", "many", "contents", "proofs")

@testset "$name" for name in TOPICS
    include("$name.jl")
end
