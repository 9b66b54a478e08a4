// A model and a node kept in plain arrays, for brute force.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <vector>

#include "lowbound.hpp"

// Costs are whole numbers of some unit.
using Costs = std::vector<int64_t>;
using Flags = std::vector<uint8_t>;
using Values = std::vector<int32_t>;

constexpr int64_t FORBIDDEN = INT64_MAX;

inline int64_t plus(int64_t a, int64_t b) { return a == FORBIDDEN || b == FORBIDDEN ? FORBIDDEN : a + b; }
inline int64_t least(const Costs &costs) { return *std::min_element(costs.begin(), costs.end()); }

// With int64_t, the unit is 1 and totals can pass 2^53. With double it is 1/8, so that they are exact but not whole.
template <class Cost> Cost from_units(int64_t units) {
    if constexpr (std::is_integral_v<Cost>) return units;
    else return units == FORBIDDEN ? INFINITY : double(units) / 8;
}

struct OracleRow {
    std::vector<lowbound::Term> terms;
    lowbound::Relation relation;
    int64_t bound;
    bool on = true;

    bool allows(const Values &assignment) const {
        int64_t sum = 0;
        for (const auto &term : terms) sum += assignment[term.variable] == term.value ? term.coefficient : 0;
        if (!on || sum == bound) return true;
        return relation == (sum < bound ? lowbound::Relation::AtMost : lowbound::Relation::AtLeast);
    }
};

struct Oracle {
    Values sizes;
    std::vector<size_t> starts{0};
    int64_t constant = 0;
    Costs unary;
    // Keyed by the variables of its rows and of its columns.
    std::multimap<std::pair<int32_t, int32_t>, Costs> tables;
    std::vector<OracleRow> rows;
    Flags domains;

    void add_variable(int32_t size) {
        sizes.push_back(size);
        starts.push_back(starts.back() + size);
        unary.resize(starts.back(), 0);
        domains.resize(starts.back(), 1);
    }

    int64_t total(const Values &assignment) const {
        for (const OracleRow &row : rows)
            if (!row.allows(assignment)) return FORBIDDEN;
        int64_t sum = constant;
        for (size_t variable = 0; variable < sizes.size(); variable++) {
            const size_t at = starts[variable] + assignment[variable];
            sum = plus(sum, domains[at] ? unary[at] : FORBIDDEN);
        }
        for (const auto &[pair, table] : tables)
            sum = plus(sum, table[assignment[pair.first] * sizes[pair.second] + assignment[pair.second]]);
        return sum;
    }

    // Visits every assignment, in the node or not, with its total.
    template <class Visit> void each(Visit visit) const {
        Values assignment(sizes.size(), 0);
        for (size_t carry = 0; carry < sizes.size();) {
            visit(assignment, total(assignment));
            for (carry = 0; carry < sizes.size() && ++assignment[carry] == sizes[carry];) assignment[carry++] = 0;
        }
    }

    // For each value, the least total of the node's assignments that take it.
    Costs value_optima() const {
        Costs optima(domains.size(), FORBIDDEN);
        each([&](const Values &assignment, int64_t cost) {
            for (size_t variable = 0; variable < sizes.size(); variable++) {
                int64_t &optimum = optima[starts[variable] + assignment[variable]];
                optimum = std::min(optimum, cost);
            }
        });
        return optima;
    }
};
