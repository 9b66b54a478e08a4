// Holds what a model gives back, by calls or as a file, to brute force. The oracle is at its root.
#pragma once

#include "oracle.hpp"
#include "temporary.hpp"

template <class Cost> Cost cost_at(const lowbound::Model::Function<Cost> &function, const Values &assignment) {
    Values tuple;
    for (int32_t variable : function.scope) tuple.push_back(assignment[variable]);
    for (size_t at = 0; at < function.costs.size(); at++)
        if (std::equal(tuple.begin(), tuple.end(), function.tuples.begin() + at * tuple.size()))
            return function.costs[at];
    return function.default_cost;
}

inline bool allows(const lowbound::Model::Row &row, const Values &assignment) {
    int64_t sum = 0;
    for (const auto &term : row.terms)
        if (assignment[term.variable] == term.value && assignment[term.other_variable] == term.other_value)
            sum += term.coefficient;
    return row.low.value_or(sum) <= sum && sum <= row.high.value_or(sum);
}

template <class Cost> void check_contents(const lowbound::Model &model, const Oracle &oracle) {
    const Cost forbidden = from_units<Cost>(FORBIDDEN);
    const auto contents = model.contents();
    CHECK(contents.rows == oracle.rows.size() && contents.top == INFINITY);
    std::vector<lowbound::Model::Function<Cost>> functions;
    std::vector<lowbound::Model::Row> rows;
    for (size_t at = 0; at < contents.functions; at++) functions.push_back(model.function<Cost>(at));
    for (size_t at = 0; at < contents.rows; at++) rows.push_back(model.row(at));
    oracle.each([&](const Values &assignment, int64_t total) {
        Cost sum = 0;
        for (const auto &function : functions) {
            const Cost cost = cost_at(function, assignment);
            sum = sum == forbidden || cost == forbidden ? forbidden : sum + cost;
        }
        for (size_t at = 0; at < rows.size(); at++) {
            CHECK(allows(rows[at], assignment) == oracle.rows[at].allows(assignment));
            if (!allows(rows[at], assignment)) sum = forbidden;
        }
        CHECK(sum == from_units<Cost>(total));
    });
}

template <class Cost> void check_written_file(const lowbound::Model &model, const Oracle &oracle) {
    const Temporary file;
    double rounding = 0, span = 0;
    for (size_t at = 0; at < model.contents().functions; at++) {
        auto function = model.function(at);
        double least = 0, most = 0;
        function.costs.push_back(function.default_cost);
        for (double cost : function.costs)
            if (std::isfinite(cost)) least = std::min(least, cost), most = std::max(most, cost);
        span += most - least;
    }
    try {
        rounding = model.write_file(file.path(), "cfn");
    } catch (const lowbound::Error &error) {
        // toulbar2 takes no wider totals.
        CHECK(error.status() == LOWBOUND_ERROR_LIMIT && span > 5e17);
        return;
    }
    const auto read = lowbound::Model::read_file(file.path(), "cfn");
    CHECK(rounding == 0 || !std::is_integral_v<Cost>);
    oracle.each([&](const Values &assignment, int64_t total) {
        const Cost cost = read.evaluate<Cost>(assignment), exact = from_units<Cost>(total);
        CHECK(cost == exact || (rounding > 0 && std::abs(cost - exact) <= rounding));
    });
}
