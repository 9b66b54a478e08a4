// What lowbound does at one of toulbar2's nodes: bound it, offer a solution, remove values and choose a branch.
#pragma once

#include <memory>
#include <optional>

#include "search/tb2solver.hpp"
#include "translation.hpp"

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
    // Of toulbar2's time, for visits that do not pay.
    double share;
    uint64_t calls = 0, prunes = 0;

    NodeBounder(Solver &solver, const Translation &translation, double first_share)
        : share(first_share), solver_(solver), wcsp_(*static_cast<WCSP *>(solver.getWCSP())), translation_(translation),
          has_rows_(translation.model.count("rows") + translation.model.count("all_different") > 0),
          bounder_(translation.model) {}

    // Bounds and rounds the root thoroughly, as a run with no cutoff does. False if the budget did not let it finish.
    // Throws Contradiction if the root is closed.
    bool survey(Inheritance &root) {
        bool is_finished = false;
        if_granted([&] {
            enter(root);
            // The budget judges a run by the gap that it closes, so there must be one.
            set_cutoff();
            bounder_.round();
            bounder_.set_cutoff(INFINITY);
            bounder_.set_option("tolerance", has_rows_ ? ROUGH_TOLERANCE : "default");
            is_finished = bounder_.run() != lowbound::Outcome::Limit;
            bounder_.set_option("tolerance", "default");
            // A poor assignment would mislead toulbar2, which tries the incumbent's values first.
            if (is_finished) conclude(root);
        });
        return is_finished;
    }

    // Throws Contradiction if the node is closed. Gives no branch where toulbar2 should choose its own.
    std::optional<Branch> visit(Inheritance &node) {
        std::optional<Branch> branch;
        if_granted([&] {
            enter(node);
            set_cutoff();
            const bool is_informed = bounder_.run() == lowbound::Outcome::Branch &&
                                     bounder_.estimate() > double(wcsp_.getLb() - translation_.shift());
            conclude(node);
            remove_dead_values();
            if (is_informed) branch = best_branch();
        });
        return branch;
    }

private:
    // Under rows the relaxation gains slowly past this, and the tree goes on from its state.
    static constexpr const char *ROUGH_TOLERANCE = "0.005";

    template <class Body> void if_granted(Body body) {
        if (solver_.numberOfUnassignedVariables() == 0 ||
            !bounder_.begin_visit(share, double(wcsp_.getLb() - translation_.shift())))
            return;
        calls++;
        try {
            body();
        } catch (const Contradiction &) {
            prunes++;
            bounder_.end_visit();
            throw;
        }
        bounder_.end_visit();
    }

    void enter(const Inheritance &node) {
        translation_.read_domains(flags_);
        bounder_.set_domains(flags_);
        if (node.warm_start) bounder_.restore(*node.warm_start);
    }

    void set_cutoff() { bounder_.set_cutoff(wcsp_.getUb() - translation_.shift()); }

    void conclude(Inheritance &node) {
        // The two bounds count the same costs, so they are never added.
        const Cost bound = std::clamp<int64_t>(bounder_.bound<int64_t>(), -MAX_COST, MAX_COST);
        node.bound = std::max(node.bound, bound == MAX_COST ? bound : bound + translation_.shift());
        if (node.bound < wcsp_.getUb()) bounder_.round();
        offer_best();
        set_cutoff();
        if (node.bound >= wcsp_.getUb()) throw Contradiction();
        auto warm_start = std::make_shared<lowbound::Snapshot>();
        bounder_.save(*warm_start);
        node.warm_start = std::move(warm_start);
    }

    // toulbar2 evaluates the assignment, since lowbound may not have all the functions.
    void offer_best() {
        if (bounder_.best_cost<int64_t>() >= wcsp_.getUb() - translation_.shift()) return;
        bounder_.best_assignment(assignment_);
        std::vector<int> variables;
        std::vector<Value> values;
        for (const Column &column : translation_.columns.all) {
            if (column.variable->assigned()) continue;
            variables.push_back(column.variable->wcspIndex);
            values.push_back(column.value(assignment_[column.place]));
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
        // They rule out more values than the run has.
        bounder_.value_bounds(value_bounds_);
        bounder_.live_values(flags_);
        wcsp_.enforceUb();
        for (const Column &column : translation_.columns.all)
            for (int32_t index = 0; index < column.size; index++)
                if (!flags_[column.start + index] && column.variable->unassigned() && column.allows(index))
                    wcsp_.remove(column.variable->wcspIndex, column.value(index));
        wcsp_.propagate();
    }

    // lowbound's own `branch` could name a variable or a value that propagation has just taken.
    std::optional<Branch> best_branch() {
        bounder_.scores(scores_);
        bounder_.probabilities(weights_);
        std::optional<Branch> branch;
        std::pair<double, double> best{0, INFINITY};
        for (const Column &column : translation_.columns.all)
            for (int32_t index = 0; index < column.size && column.variable->unassigned(); index++) {
                const std::pair merit{scores_[column.place], weights_[column.start + index]};
                if (merit <= best || !column.allows(index)) continue;
                best = merit;
                branch = {column.variable->wcspIndex, column.value(index)};
            }
        return branch;
    }

    Solver &solver_;
    WCSP &wcsp_;
    const Translation &translation_;
    const bool has_rows_;
    lowbound::Bounder bounder_;
    std::vector<uint8_t> flags_;
    std::vector<int32_t> assignment_;
    std::vector<double> value_bounds_, scores_, weights_;
};
