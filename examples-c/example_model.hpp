// The model that the example searches solve.
#pragma once

#include <random>
#include <string>
#include <vector>

#include "lowbound.hpp"

// Every pair of variables has a table. Pair costs are from 0 to 5000, unary costs from 0 to 1000.
inline lowbound::Model dense_model(int32_t variables, int32_t values = 3) {
    std::mt19937 random(1);
    auto draw = [&](int32_t count, int64_t most) {
        std::vector<int64_t> costs(count);
        for (int64_t &cost : costs) cost = random() % (most + 1);
        return costs;
    };
    lowbound::Model model;
    model.add_variables(std::vector<int32_t>(variables, values));
    for (int32_t first = 0; first < variables; first++) {
        model.add_unary(first, draw(values, 1000));
        for (int32_t second = 0; second < first; second++)
            model.add_pairwise(first, second, draw(values * values, 5000));
    }
    return model;
}

// `source` is a wcsp file, or the number of variables of a dense model.
inline lowbound::Model example_model(const std::string &source) {
    if (source.find_first_not_of("0123456789") == std::string::npos) return dense_model(std::stoi(source));
    return lowbound::Model::read_file(source.c_str(), "wcsp");
}

// Where each variable's values start in a per-value array, and then the array's length.
inline std::vector<size_t> value_starts(const lowbound::Model &model) {
    std::vector<size_t> starts{0};
    for (int32_t size : model.domain_sizes()) starts.push_back(starts.back() + size);
    return starts;
}

inline std::string describe_optimum(int64_t cost) {
    return cost == INT64_MAX ? "infeasible" : "optimum " + std::to_string(cost);
}
