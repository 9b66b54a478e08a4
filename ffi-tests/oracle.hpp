// A model and a node kept in plain arrays, for brute force.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

// Costs are whole numbers of some unit.
using Costs = std::vector<int64_t>;
using Flags = std::vector<uint8_t>;
using Values = std::vector<int32_t>;

constexpr int64_t FORBIDDEN = INT64_MAX;

inline int64_t plus(int64_t a, int64_t b) { return a == FORBIDDEN || b == FORBIDDEN ? FORBIDDEN : a + b; }

struct Oracle {
    Values sizes;
    std::vector<size_t> starts{0};
    int64_t constant = 0;
    Costs unary;
    // Keyed by the variables of its rows and of its columns.
    std::multimap<std::pair<int32_t, int32_t>, Costs> tables;
    Flags domains;

    void add_variable(int32_t size) {
        sizes.push_back(size);
        starts.push_back(starts.back() + size);
        unary.resize(starts.back(), 0);
        domains.resize(starts.back(), 1);
    }

    int64_t total(const Values &assignment) const {
        int64_t sum = constant;
        for (size_t variable = 0; variable < sizes.size(); variable++) {
            const size_t at = starts[variable] + assignment[variable];
            sum = plus(sum, domains[at] ? unary[at] : FORBIDDEN);
        }
        for (const auto &[pair, table] : tables)
            sum = plus(sum, table[assignment[pair.first] * sizes[pair.second] + assignment[pair.second]]);
        return sum;
    }

    // For each value, the least total of the node's assignments that take it.
    Costs value_optima() const {
        Costs optima(domains.size(), FORBIDDEN);
        Values assignment(sizes.size(), 0);
        for (size_t carry = 0; carry < sizes.size();) {
            const int64_t cost = total(assignment);
            for (size_t variable = 0; variable < sizes.size(); variable++) {
                int64_t &optimum = optima[starts[variable] + assignment[variable]];
                optimum = std::min(optimum, cost);
            }
            for (carry = 0; carry < sizes.size() && ++assignment[carry] == sizes[carry];) assignment[carry++] = 0;
        }
        return optima;
    }
};
