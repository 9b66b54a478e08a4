// toulbar2 turns a linear constraint on three 0/1 variables into a table. This turns it back into a row.
#pragma once

#include <array>
#include <bitset>

#include "columns.hpp"

// Costs by the mask of the variables that are 1. INT64_MAX forbids.
using Triple = std::array<int64_t, 8>;

// The row that says from `least` to `most` of the variables differ from their bits in `cold`.
struct Cardinality {
    unsigned cold;
    size_t least = 3, most = 0;

    size_t count(unsigned mask) const { return std::bitset<3>(mask ^ cold).count(); }
    bool allows(unsigned mask) const { return least <= count(mask) && count(mask) <= most; }
};

// One that forbids just what the table does, if that is anything.
inline std::optional<Cardinality> cardinality_of(const Triple &costs) {
    for (unsigned cold = 0; cold < costs.size(); cold++) {
        Cardinality row{cold};
        for (unsigned mask = 0; mask < costs.size(); mask++)
            if (costs[mask] != INT64_MAX) {
                row.least = std::min(row.least, row.count(mask));
                row.most = std::max(row.most, row.count(mask));
            }
        bool fits = row.least <= row.most && row.most < 3;
        for (unsigned mask = 0; mask < costs.size(); mask++) fits &= row.allows(mask) == (costs[mask] != INT64_MAX);
        if (fits) return row;
    }
    return std::nullopt;
}

// False if the table is no such row. The row never lets all three differ, so the costs need no term in three variables.
inline bool add_as_row(lowbound::Model &model, const std::vector<Column> &scope, const Triple &costs) {
    const std::optional<Cardinality> row = cardinality_of(costs);
    if (!row) return false;
    const auto cost = [&](unsigned hot) { return row->allows(hot ^ row->cold) ? costs[hot ^ row->cold] : 0; };
    const auto hot_value = [&](int at) { return 1 - int32_t(row->cold >> at & 1); };
    std::vector<lowbound::Term> terms;
    model.add_constant(cost(0));
    for (int one = 0; one < 3; one++) {
        terms.push_back({scope[one].place, hot_value(one), 1});
        std::vector<int64_t> unary(2, 0);
        unary[hot_value(one)] = cost(1 << one) - cost(0);
        model.add_unary(scope[one].place, unary);
        for (int two = 0; two < one && row->most == 2; two++) {
            std::vector<int64_t> table(4, 0);
            table[2 * hot_value(one) + hot_value(two)] =
                cost(1 << one | 1 << two) - cost(1 << one) - cost(1 << two) + cost(0);
            model.add_pairwise(scope[one].place, scope[two].place, table);
        }
    }
    using lowbound::Relation;
    model.add_row(terms, row->least == row->most ? Relation::Equal : Relation::AtMost, int64_t(row->most));
    if (0 < row->least && row->least < row->most) model.add_row(terms, Relation::AtLeast, int64_t(row->least));
    return true;
}
