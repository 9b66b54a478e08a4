// toulbar2's depth-first and hybrid best-first searches, with a call to lowbound at the nodes.
// toulbar2 has no hook at a node, so the loops are here. Propagation, heuristics and open nodes remain its own.
#pragma once

#include <map>

#include "node_bounder.hpp"

class BoundedSolver : public Solver {
public:
    // Empty if preprocessing alone closed the model.
    std::optional<NodeBounder> bounder;

    explicit BoundedSolver(bool always) : Solver(MAX_COST), always_(always) {}

    // The nodes that HBFS went through again, on its way to open ones.
    Long replayed() const { return nbRecomputationNodes; }

    // Call it once. It follows ToulBar2::hbfs, and ignores the options for other kinds of search.
    bool solve(bool = true) override {
        const Cost top = wcsp->getUb();
        const int depth = Store::getDepth();
        beginSolve(top);
        try {
            preprocessing(top);
            bounder.emplace(*this, always_);
            Store::store();
            if (ToulBar2::hbfs) best_first();
            else explore({wcsp->getLb(), nullptr});
        } catch (const Contradiction &) {
            wcsp->whenContradiction();
        }
        Store::restore(depth);
        const bool feasible = wcsp->getSolutionCost() < top;
        endSolve(feasible, wcsp->getSolutionCost(), true);
        return feasible;
    }

private:
    // Further open nodes start from the last node bounded.
    static constexpr size_t MOST_WARM_STARTS = 2000;

    template <class Body> void in_subtree(Body body) {
        const int depth = Store::getDepth();
        Store::store();
        try {
            body();
        } catch (const Contradiction &) {
            wcsp->whenContradiction();
        }
        Store::restore(depth);
    }

    // Dives from the best open node until `backtracks` are spent; `explore` then opens what is left.
    void best_first() {
        cp = new CPStore(); // ~Solver deletes both
        open = new OpenList();
        addOpenNode(*cp, *open, wcsp->getLb());
        Long backtracks = ToulBar2::hbfs;
        while (!open->empty() && open->top().getCost() < wcsp->getUb()) {
            const OpenNode next = open->top();
            open->pop();
            const auto kept = warm_starts_.extract({next.first, next.last});
            const bool full = cp->size() >= size_t(ToulBar2::hbfsCPLimit) ||
                              open->size() >= size_t(ToulBar2::hbfsOpenNodeLimit);
            hbfsLimit = full ? LONGLONG_MAX : nbBacktracks + backtracks;
            cp->store();
            in_subtree([&] {
                restore(*cp, next);
                explore({next.getCost(), kept ? kept.mapped() : nullptr});
            });
            // Longer dives replay fewer decisions.
            if (nbRecomputationNodes * ToulBar2::hbfsBeta > nbNodes)
                backtracks = std::min(2 * backtracks, ToulBar2::hbfsGlobalLimit);
            else if (nbRecomputationNodes * ToulBar2::hbfsAlpha < nbNodes)
                backtracks = std::max<Long>(backtracks / 2, 1);
        }
    }

    // Recurs into left children, and loops over right ones.
    void explore(Inheritance node) {
        while (node.bound < wcsp->getUb()) {
            const std::optional<Branch> advised = bounder->visit(node);
            const std::optional<Branch> branch = advised ? advised : own_branch();
            if (!branch) return newSolution();
            const bool halve = !advised && ToulBar2::dichotomicBranching &&
                               wcsp->getDomainSize(branch->variable) > ToulBar2::dichotomicBranchingSize;
            in_subtree([&] {
                lastConflictVar = branch->variable;
                decide(*branch, halve, true, false);
                lastConflictVar = -1;
                explore(node);
            });
            const bool postpone = ++nbBacktracks >= hbfsLimit;
            decide(*branch, halve, false, postpone);
            if (postpone) return leave_open(node);
        }
    }

    std::optional<Branch> own_branch() {
        const int variable = ToulBar2::weightedDegree ? getVarMinDomainDivMaxWeightedDegreeLastConflict()
                                                      : getVarMinDomainDivMaxDegreeLastConflict();
        if (variable < 0) return std::nullopt;
        if (!wcsp->enumerated(variable)) return Branch{variable, wcsp->getInf(variable)};
        const Value incumbent = wcsp->getBestValue(variable);
        return Branch{variable, wcsp->canbe(variable, incumbent) ? incumbent : wcsp->getSupport(variable)};
    }

    // The left child keeps the value, alone or with its half of the domain. The right child keeps the rest.
    void decide(Branch branch, bool halve, bool left, bool postpone) {
        const auto [variable, value] = branch;
        const Value middle = (wcsp->getInf(variable) + wcsp->getSup(variable)) / 2;
        const Cost before = wcsp->getLb();
        if (!halve && left) assign(variable, value, postpone);
        else if (!halve) remove(variable, value, postpone);
        else if (left == (value <= middle)) decrease(variable, middle, postpone);
        else increase(variable, middle + 1, postpone);
        bounder->budget.note_decision(double(wcsp->getLb() - before));
    }

    void leave_open(const Inheritance &node) {
        addOpenNode(*cp, *open, std::max(node.bound, wcsp->getLb()));
        if (node.warm_start && warm_starts_.size() < MOST_WARM_STARTS)
            warm_starts_[{cp->start, Cost(cp->index)}] = node.warm_start;
    }

    const bool always_;
    // By the place of the open node's decisions in `cp`.
    std::map<std::pair<ptrdiff_t, ptrdiff_t>, std::shared_ptr<const lowbound::Snapshot>> warm_starts_;
};
