// toulbar2's unary and binary costs as a lowbound model, and its search nodes as domains of that model.
#pragma once

#include <vector>

#include "core/tb2binconstr.hpp"
#include "core/tb2enumvar.hpp"
#include "core/tb2wcsp.hpp"
#include "lowbound.hpp"

// toulbar2 keeps every cost function non-negative, so leaving out the larger ones gives a relaxation.
// Totals are in toulbar2's internal unit, like getLb() and getUb().
class PairwisePart {
public:
    struct Column {
        EnumeratedVariable *variable;
        std::vector<Value> values;
        size_t start; // in a per-value array
    };

    lowbound::Model model;
    std::vector<Column> columns; // one for each variable of the model

    // Copies the costs as they are now. They stay valid for every node below this one.
    explicit PairwisePart(WCSP &wcsp)
        : wcsp_(wcsp), column_of_(wcsp.numberOfVariables(), ABSENT), eliminated_before_(wcsp.getElimOrder()) {
        model.add_constant(wcsp.getLb());
        for (unsigned index = 0; index < wcsp.numberOfVariables(); index++)
            if (wcsp.unassigned(index) && wcsp.enumerated(index)) add_variable(index);
        for (unsigned index = 0; index < wcsp.numberOfConstraints(); index++) add_table(*wcsp.getCtr(index));
        for (int index = 0; index < wcsp.getElimBinOrder(); index++) add_table(*wcsp.getElimBinCtr(index));
    }

    void read_domains(std::vector<uint8_t> &allowed) const {
        allowed.clear();
        for (const Column &column : columns)
            for (Value value : column.values) allowed.push_back(column.variable->canbe(value));
        // An eliminated variable holds a dummy value, while in truth it is still free.
        for (int order = eliminated_before_; order < wcsp_.getElimOrder(); order++) {
            const int32_t at = column_of_[wcsp_.elimInfos[order].x->wcspIndex];
            if (at != ABSENT) std::fill_n(&allowed[columns[at].start], columns[at].values.size(), 1);
        }
    }

private:
    static constexpr int32_t ABSENT = -1;

    // Large finite costs would blunt the relaxation, which handles forbidden ones apart.
    int64_t convert(Cost cost) const { return cost >= wcsp_.getUb() - wcsp_.getLb() ? INT64_MAX : cost; }

    void add_variable(int index) {
        const size_t start = columns.empty() ? 0 : columns.back().start + columns.back().values.size();
        column_of_[index] = int32_t(columns.size());
        columns.push_back({static_cast<EnumeratedVariable *>(wcsp_.getVar(index)), wcsp_.getEnumDomain(index), start});
        std::vector<int64_t> costs;
        for (Value value : columns.back().values) costs.push_back(convert(wcsp_.getUnaryCost(index, value)));
        model.add_variables({int32_t(costs.size())});
        model.add_unary(column_of_[index], costs);
    }

    void add_table(Constraint &function) {
        if (!function.isBinary() || !function.connected()) return;
        const auto &table = static_cast<BinaryConstraint &>(function);
        const int32_t first = column_of_[table.getVar(0)->wcspIndex], second = column_of_[table.getVar(1)->wcspIndex];
        if (first == ABSENT || second == ABSENT) return;
        std::vector<int64_t> costs;
        for (Value row : columns[first].values)
            for (Value column : columns[second].values) costs.push_back(convert(table.getCost(row, column)));
        model.add_pairwise(first, second, costs);
    }

    WCSP &wcsp_;
    std::vector<int32_t> column_of_;
    const int eliminated_before_;
};
