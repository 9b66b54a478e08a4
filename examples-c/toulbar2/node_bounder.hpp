// What lowbound does at one of toulbar2's nodes: bound it, offer a solution, remove values and choose a branch.
#pragma once

#include <memory>
#include <optional>

#include "budget.hpp"
#include "pairwise_part.hpp"
#include "search/tb2solver.hpp"

// What a node hands down to its children.
struct Inheritance {
    Cost bound;
    std::shared_ptr<const lowbound::Snapshot> warm_start;
};

// In toulbar2's numbering.
struct Branch {
    int variable;
    Value value;
};

class NodeBounder {
public:
    Budget budget;
    uint64_t calls = 0, prunes = 0;

    // Make it after preprocessing. With `always`, the budget is ignored.
    NodeBounder(Solver &solver, bool always)
        : solver_(solver), wcsp_(*static_cast<WCSP *>(solver.getWCSP())), always_(always), part_(wcsp_),
          bounder_(part_.model) {
        if (!always) bounder_.set_stop_callback([this](double) { return budget.is_overdrawn(); });
    }
    NodeBounder(const NodeBounder &) = delete;

    // Throws Contradiction if the node is closed. Gives no branch where toulbar2 should choose its own.
    std::optional<Branch> visit(Inheritance &node) {
        if (solver_.numberOfUnassignedVariables() == 0 || !(always_ || budget.allows_call())) return std::nullopt;
        calls++;
        const Cost own_bound = wcsp_.getLb();
        try {
            const std::optional<Branch> branch = examine(node);
            budget.end_call(0);
            return branch;
        } catch (const Contradiction &) {
            prunes++;
            budget.end_call(double(wcsp_.getUb() - own_bound));
            throw;
        }
    }

private:
    std::optional<Branch> examine(Inheritance &node) {
        part_.read_domains(flags_);
        bounder_.set_domains(flags_);
        if (node.warm_start) bounder_.restore(*node.warm_start);
        bounder_.set_cutoff(wcsp_.getUb());
        const lowbound::Outcome outcome = bounder_.run();
        // The two bounds count the same costs, so they are never added.
        node.bound = std::max(node.bound, Cost(std::min<int64_t>(bounder_.bound<int64_t>(), MAX_COST)));
        if (node.bound < wcsp_.getUb()) offer_rounding();
        if (node.bound >= wcsp_.getUb()) throw Contradiction();

        auto warm_start = std::make_shared<lowbound::Snapshot>();
        bounder_.save(*warm_start);
        node.warm_start = std::move(warm_start);
        remove_dead_values();
        const bool informed = outcome == lowbound::Outcome::Branch && bounder_.estimate() > double(wcsp_.getLb());
        return informed ? best_branch() : std::nullopt;
    }

    // toulbar2 evaluates the assignment, since lowbound does not see the larger functions.
    void offer_rounding() {
        bounder_.round();
        if (bounder_.best_cost<int64_t>() >= wcsp_.getUb()) return;
        bounder_.best_assignment(assignment_);
        std::vector<int> variables;
        std::vector<Value> values;
        for (size_t at = 0; at < assignment_.size(); at++) {
            const auto &column = part_.columns[at];
            if (column.variable->assigned()) continue;
            variables.push_back(column.variable->wcspIndex);
            values.push_back(column.values[assignment_[at]]);
        }
        const int depth = Store::getDepth();
        Store::store();
        try {
            wcsp_.assignLS(variables, values);
            if (solver_.numberOfUnassignedVariables() == 0) solver_.newSolution();
        } catch (const Contradiction &) {
            wcsp_.whenContradiction();
        }
        Store::restore(depth);
    }

    // These are deductions and not decisions, so HBFS need not replay them.
    void remove_dead_values() {
        bounder_.set_cutoff(wcsp_.getUb());
        bounder_.live_values(flags_);
        wcsp_.enforceUb();
        for (const auto &column : part_.columns)
            for (size_t at = 0; at < column.values.size(); at++)
                if (!flags_[column.start + at] && column.variable->unassigned())
                    wcsp_.remove(column.variable->wcspIndex, column.values[at]);
        wcsp_.propagate();
    }

    // lowbound's own `branch` could name a variable or a value that propagation has just taken.
    std::optional<Branch> best_branch() {
        bounder_.scores(scores_);
        bounder_.probabilities(weights_);
        std::optional<Branch> branch;
        std::pair<double, double> best{0, INFINITY};
        for (size_t at = 0; at < scores_.size(); at++) {
            const auto &[variable, values, start] = part_.columns[at];
            for (size_t index = 0; index < values.size() && variable->unassigned(); index++) {
                const std::pair merit{scores_[at], weights_[start + index]};
                if (merit <= best || variable->cannotbe(values[index])) continue;
                best = merit;
                branch = {variable->wcspIndex, values[index]};
            }
        }
        return branch;
    }

    Solver &solver_;
    WCSP &wcsp_;
    const bool always_;
    PairwisePart part_;
    lowbound::Bounder bounder_;
    std::vector<uint8_t> flags_;
    std::vector<int32_t> assignment_;
    std::vector<double> scores_, weights_;
};
