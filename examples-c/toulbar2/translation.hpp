// toulbar2's costs as a lowbound model, and its search nodes as domains of that model.
#pragma once

#include "core/tb2binconstr.hpp"
#include "core/tb2naryconstr.hpp"
#include "core/tb2ternaryconstr.hpp"
#include "knapsacks.hpp"
#include "triples.hpp"

// toulbar2 keeps every cost function non-negative, so leaving out those that lowbound lacks gives a relaxation.
class Translation {
public:
    const Columns columns;
    lowbound::Model model;

    // Copies the costs as they are now. Make it before preprocessing, which moves costs into the constraints and
    // hides their structure.
    explicit Translation(WCSP &wcsp) : columns(wcsp), wcsp_(wcsp), first_offset_(wcsp.getNegativeLb()) {
        model.add_constant(wcsp.getLb());
        for (const Column &column : columns.all) add_variable(column);
        for (unsigned index = 0; index < wcsp.numberOfConstraints(); index++) add(*wcsp.getCtr(index));
        for (int index = 0; index < wcsp.getElimBinOrder(); index++) add(*wcsp.getElimBinCtr(index));
        for (int index = 0; index < wcsp.getElimTernOrder(); index++) add(*wcsp.getElimTernCtr(index));
        rows_.pass_to(model);
    }

    // What to add to a total of the model, to get one like getLb() and getUb().
    Cost shift() const { return wcsp_.getNegativeLb() - first_offset_; }

    void read_domains(std::vector<uint8_t> &allowed) const {
        allowed.clear();
        for (const Column &column : columns.all)
            for (int32_t index = 0; index < column.size; index++) allowed.push_back(column.allows(index));
        // An eliminated variable holds a dummy value, while in truth it is still free.
        for (int order = 0; order < wcsp_.getElimOrder(); order++)
            if (const Column *column = columns.of(*wcsp_.elimInfos[order].x))
                std::fill_n(&allowed[column->start], column->size, 1);
    }

private:
    static constexpr int64_t FORBIDDEN = INT64_MAX;
    // A clause is passed as its table, which doubles with each variable.
    static constexpr int LONGEST_CLAUSE = 10;

    // Large finite costs would blunt the relaxation, which handles forbidden ones apart.
    int64_t convert(Cost cost) const { return cost >= wcsp_.getUb() - wcsp_.getLb() ? FORBIDDEN : cost; }

    void add_variable(const Column &column) {
        std::vector<int64_t> costs;
        for (int32_t index = 0; index < column.size; index++) {
            if (!column.allows(index)) costs.push_back(FORBIDDEN);
            // The cost of an assigned value is in the constant.
            else
                costs.push_back(column.variable->assigned() ? 0
                                                            : convert(column.variable->getCost(column.value(index))));
        }
        model.add_variables({column.size});
        model.add_unary(column.place, costs);
    }

    void add(Constraint &function) {
        const auto scope = function.connected() ? columns.scope(function) : std::nullopt;
        if (!scope) return;
        if (function.isBinary()) add_table(static_cast<BinaryConstraint &>(function), (*scope)[0], (*scope)[1]);
        else if (function.isKnapsack()) add_knapsack(model, rows_, static_cast<KnapsackConstraint &>(function), *scope);
        else if (function.isAllDiff()) add_all_different(function.getExceptedValues(), *scope);
        else if (function.isNary()) add_tuples(function, *scope, function.getDefCost());
        else if (function.isTernary()) add_ternary(static_cast<TernaryConstraint &>(function), *scope);
        else if (function.isClause() && function.arity() <= LONGEST_CLAUSE) add_tuples(function, *scope, MAX_COST);
    }

    // toulbar2 does not keep up the costs of removed values.
    void add_table(const BinaryConstraint &table, const Column &first, const Column &second) {
        std::vector<int64_t> costs;
        for (int32_t row = 0; row < first.size; row++)
            for (int32_t column = 0; column < second.size; column++)
                costs.push_back(first.allows(row) && second.allows(column)
                                    ? convert(table.getCost(first.value(row), second.value(column)))
                                    : 0);
        model.add_pairwise(first.place, second.place, costs);
    }

    void add_ternary(TernaryConstraint &table, const std::vector<Column> &scope) {
        const auto is_open_bit = [](const Column &column) { return column.size == 2 && column.variable->unassigned(); };
        if (std::all_of(scope.begin(), scope.end(), is_open_bit)) {
            Triple costs;
            for (int mask = 0; mask < 8; mask++)
                costs[mask] = convert(
                    table.getCost(scope[0].value(mask & 1), scope[1].value(mask >> 1 & 1), scope[2].value(mask >> 2)));
            if (add_as_row(model, scope, costs)) return;
        }
        add_tuples(table, scope, MAX_COST);
    }

    void add_tuples(Constraint &table, const std::vector<Column> &scope, Cost default_cost) try {
        std::vector<int32_t> tuples;
        std::vector<int64_t> costs;
        Tuple tuple;
        Cost cost;
        // Only an n-ary table has a default that `next` may be trusted to skip.
        const bool is_sparse = table.isNary();
        is_sparse ? table.first() : table.firstlex();
        while (is_sparse ? table.next(tuple, cost) : table.nextlex(tuple, cost)) {
            if (convert(cost) == convert(default_cost)) continue;
            tuples.insert(tuples.end(), tuple.begin(), tuple.end());
            costs.push_back(convert(cost));
        }
        model.add_tuples(places(scope), convert(default_cost), tuples, costs);
    } catch (const lowbound::Error &error) {
        if (error.status() != LOWBOUND_ERROR_LIMIT) throw;
    }

    // toulbar2 compares values by name and lowbound by index, so the two must agree.
    void add_all_different(const std::vector<Value> &excepted, const std::vector<Column> &scope) {
        const Column &widest = *std::max_element(
            scope.begin(), scope.end(), [](const Column &one, const Column &two) { return one.size < two.size; });
        for (const Column &column : scope)
            for (int32_t index = 0; index < column.size; index++)
                if (column.value(index) != index ||
                    column.variable->getValueName(index) != widest.variable->getValueName(index))
                    return;
        if (excepted.empty()) return model.add_all_different(places(scope));
        for (int32_t index = 0; index < widest.size; index++) {
            if (std::count(excepted.begin(), excepted.end(), index)) continue;
            std::vector<lowbound::Term> takers;
            for (const Column &column : scope)
                if (index < column.size) takers.push_back({column.place, index, 1});
            model.add_row(takers, lowbound::Relation::AtMost, 1);
        }
    }

    WCSP &wcsp_;
    const Cost first_offset_;
    Rows rows_;
};
