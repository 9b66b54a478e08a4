// toulbar2's knapsack constraints as linear rows.
#pragma once

#include <map>

#include "columns.hpp"
#include "core/tb2knapsack.hpp"

// Three members have no accessor. An explicit instantiation is the one place where C++ lets a program name them.
namespace knapsack_members {

using Cliques = std::vector<std::vector<std::pair<int, Value>>>;
const Cliques &cliques(const KnapsackConstraint &knapsack);
Cost constant(const KnapsackConstraint &knapsack);

template <auto Members, auto Projected, auto Assigned> struct Access {
    friend const Cliques &cliques(const KnapsackConstraint &knapsack) { return knapsack.*Members; }
    friend Cost constant(const KnapsackConstraint &knapsack) {
        return Cost(knapsack.*Assigned) - Cost(knapsack.*Projected);
    }
};
template struct Access<&KnapsackConstraint::AMO, &KnapsackConstraint::lb, &KnapsackConstraint::assigneddeltas>;

} // namespace knapsack_members

// toulbar2 splits an equality in two. It is far stronger in one piece, so rows wait here for their other halves.
class Rows {
public:
    // At least `least`. Each variable's weights are by value.
    void add(const std::vector<Column> &scope, const std::vector<std::vector<int64_t>> &weights, int64_t least) {
        Sum sum;
        for (size_t at = 0; at < scope.size(); at++) {
            least -= weights[at][0];
            for (int32_t index = 1; index < scope[at].size; index++)
                if (const int64_t weight = weights[at][index] - weights[at][0]) sum[{scope[at].place, index}] = weight;
        }
        if (sum.empty()) return;
        const bool flips = sum.begin()->second < 0;
        for (auto &term : sum) term.second *= flips ? -1 : 1;
        Span &span = spans_[sum];
        if (flips) span.high = std::min(span.high, -least);
        else span.low = std::max(span.low, least);
    }

    void pass_to(lowbound::Model &model) const {
        using lowbound::Relation;
        for (const auto &[sum, span] : spans_) {
            std::vector<lowbound::Term> terms;
            for (const auto &[value, weight] : sum) terms.push_back({value.first, value.second, weight});
            if (span.low != INT64_MIN)
                model.add_row(terms, span.low == span.high ? Relation::Equal : Relation::AtLeast, span.low);
            if (span.high != INT64_MAX && span.low != span.high) model.add_row(terms, Relation::AtMost, span.high);
        }
    }

private:
    // Weights by variable and value.
    using Sum = std::map<std::pair<int32_t, int32_t>, int64_t>;
    struct Span {
        int64_t low = INT64_MIN, high = INT64_MAX;
    };
    std::map<Sum, Span> spans_;
};

// toulbar2 has propagated it once, and so has moved unary costs into it. They go back to the model.
inline void add_knapsack(lowbound::Model &model, Rows &rows, KnapsackConstraint &knapsack,
                         const std::vector<Column> &scope) {
    // `knapsackc` keeps its weights by clique, where getWeights would misread them.
    if (!knapsack_members::cliques(knapsack).empty()) return;
    std::vector<std::vector<std::pair<unsigned, Double>>> listed;
    knapsack.getWeights(listed);
    std::vector<std::vector<int64_t>> weights;
    for (size_t at = 0; at < scope.size(); at++) {
        const Column &column = scope[at];
        weights.emplace_back(column.size, 0);
        for (const auto &[index, weight] : listed[at]) weights[at][index] = int64_t(weight);
        std::vector<int64_t> moved(column.size, 0);
        for (int32_t index = 0; index < column.size; index++)
            if (column.allows(index)) moved[index] = knapsack.getDeltaCost(int(at), column.value(index));
        model.add_unary(column.place, moved);
    }
    model.add_constant(knapsack_members::constant(knapsack));
    rows.add(scope, weights, int64_t(knapsack.getCapacity()));
}
