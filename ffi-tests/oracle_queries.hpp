// Asks a bounder for reasons, duals and lists, and holds each answer to brute force.
#pragma once

#include <sstream>

#include "check.h"
#include "oracle.hpp"

template <class Cost> struct Queries {
    using Outcome = lowbound::Outcome;

    lowbound::Bounder &bounder;
    const Oracle &oracle;
    const int64_t cutoff;
    // Whether a stop callback can end the call.
    const bool may_stop;

    // `first` has the domains at the first push. Returns the clause, if there is a prune.
    std::optional<OracleRow> explain(const Flags &first) {
        Oracle wider = oracle;
        const auto before = results();
        if (before.first < given(cutoff)) {
            FAILS(STATE, lowbound_bounder_explain(bounder.get(), wider.domains.data(), wider.domains.size()));
            return {};
        }
        bounder.explain(wider.domains);
        CHECK(results() == before && least(wider.value_optima()) >= cutoff);
        OracleRow clause{{}, lowbound::Relation::AtLeast, 1};
        for (int32_t variable = 0; size_t(variable) < oracle.sizes.size(); variable++)
            for (int32_t value = 0; value < oracle.sizes[variable]; value++) {
                const size_t at = oracle.starts[variable] + value;
                CHECK(oracle.domains[at] ? wider.domains[at] : first[at] || !wider.domains[at]);
                if (!wider.domains[at]) clause.terms.push_back({variable, value, 1});
            }
        return clause;
    }

    void underestimate() {
        std::vector<double> terms;
        Flags live;
        const double constant = bounder.underestimate(terms);
        bounder.live_values(live);
        CHECK(constant >= bounder.bound());
        for (size_t at = 0; at < terms.size(); at++) CHECK(live[at] ? terms[at] >= 0 : terms[at] == INFINITY);
        oracle.each([&](const Values &assignment, int64_t total) {
            if (total >= cutoff) return;
            long double sum = 0;
            for (size_t variable = 0; variable < assignment.size(); variable++)
                sum += terms[oracle.starts[variable] + assignment[variable]];
            // The margin is for this sum's own rounding, and is far below that of a double.
            CHECK(sum * (1 - 0x1p-61L) <= given(total) - static_cast<long double>(constant) && sum < INFINITY);
        });
    }

    void multipliers() {
        std::vector<double> multipliers;
        const auto before = results();
        bounder.multipliers(multipliers);
        CHECK(results() == before && multipliers.size() == oracle.rows.size());
        for (size_t at = 0; at < multipliers.size(); at++) {
            const OracleRow &row = oracle.rows[at];
            const auto barred = multipliers[at] > 0 ? lowbound::Relation::AtMost : lowbound::Relation::AtLeast;
            CHECK(multipliers[at] == 0 || (std::isfinite(multipliers[at]) && row.on && row.relation != barred));
        }
    }

    void min_marginals() {
        const Costs optima = oracle.value_optima();
        std::vector<Cost> totals;
        const bool whole = is_whole(bounder.min_marginals(totals), least(optima) >= cutoff);
        for (size_t at = 0; at < optima.size(); at++) {
            const Cost goal = given(std::min(optima[at], cutoff));
            CHECK(totals[at] <= given(optima[at]));
            if (!whole || totals[at] >= goal) continue;
            CHECK(!std::is_integral_v<Cost> && goal != given(FORBIDDEN) && goal - totals[at] <= 1e-9 * std::abs(goal));
        }
    }

    void enumerate(uint64_t count, int64_t within, int32_t distance) {
        // The assignments that may still come, the best first.
        std::multimap<int64_t, Values> left;
        oracle.each([&](const Values &assignment, int64_t total) {
            if (total < cutoff) left.emplace(total, assignment);
        });
        const bool is_empty = left.empty();
        const int64_t last = is_empty ? FORBIDDEN : plus(left.begin()->first, within);
        uint64_t told = 0, proved = 0;
        const auto listen = [&](double cost, const Values &assignment, bool is_proved) {
            const int64_t total = oracle.total(assignment);
            const auto ties = left.equal_range(total);
            const auto own = std::find_if(ties.first, ties.second, [&](auto &tie) { return tie.second == assignment; });
            CHECK(cost == double(given(total)) && own != ties.second);
            CHECK(is_proved ? proved++ == told && total == left.begin()->first && total <= last : may_stop);
            left.erase(own);
            for (auto other = left.begin(); distance > 1 && other != left.end();)
                other = differences(other->second, assignment) < distance ? left.erase(other) : std::next(other);
            told++;
            return false;
        };
        const double width = within == FORBIDDEN ? INFINITY : double(given(within));
        const bool whole = is_whole(bounder.enumerate({count, width, distance}, listen), is_empty);
        CHECK(told <= count);
        if (whole) CHECK(proved == told && (told == count || left.empty() || left.begin()->first > last));
    }

    void prove() {
        const auto before = results();
        std::ostringstream out;
        const Outcome outcome = bounder.prove(out);
        const std::string proof = out.str();
        CHECK(proof.rfind("lowproof", 0) == 0 && proof.rfind("proofend") == proof.size() - 8);
        CHECK(results().second <= before.second && results().first <= given(least(oracle.value_optima())));
        if (outcome != Outcome::Limit) CHECK(results().first >= std::min(before.first, given(cutoff)));
    }

private:
    static Cost given(int64_t units) { return from_units<Cost>(units); }
    static int32_t differences(const Values &one, const Values &other) {
        int32_t count = 0;
        for (size_t at = 0; at < one.size(); at++) count += one[at] != other[at];
        return count;
    }
    std::pair<Cost, Cost> results() const { return {bounder.bound<Cost>(), bounder.best_cost<Cost>()}; }

    bool is_whole(Outcome outcome, bool is_empty) const {
        if (may_stop && outcome == Outcome::Limit) return false;
        // With real costs, an optimum that equals the cutoff can be proved only within the gap.
        if (is_empty && std::is_floating_point_v<Cost> && outcome == Outcome::Optimal) {
            CHECK(bounder.best_cost<Cost>() == given(cutoff));
            return true;
        }
        CHECK(outcome == (!is_empty ? Outcome::Optimal : cutoff == FORBIDDEN ? Outcome::Infeasible : Outcome::Pruned));
        return true;
    }
};
