// toulbar2's depth-first and hybrid best-first searches, with a call to lowbound at the nodes.
// toulbar2 has no hook at a node, so the loops are here. Propagation, heuristics and open nodes remain its own.
#pragma once

#include <iostream>
#include <map>
#include <utility>

#include "node_bounder.hpp"

class BoundedSolver : public Solver {
public:
    // Empty before `solve`, and if the model is past a limit of lowbound.
    std::optional<NodeBounder> bounder;

    // `share` is that of toulbar2's time which lowbound gets while it does not pay. INFINITY calls it at every node.
    explicit BoundedSolver(double share) : Solver(MAX_COST), share_(share) {}

    // The nodes that HBFS went through again, on its way to open ones.
    Long replayed() const { return nbRecomputationNodes; }

    // Call it once. It follows ToulBar2::hbfs, and ignores the options for other kinds of search.
    bool solve(bool = true) override {
        const Cost top = wcsp->getUb();
        const int depth = Store::getDepth();
        beginSolve(top);
        try {
            translate();
            preprocessing(top);
            root_.bound = wcsp->getLb();
            Store::store();
            if (ToulBar2::hbfs) best_first();
            else depth_first();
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
    // lowbound leads if it closes this share of the root's gap. Its tree then has about a quarter of the depth.
    static constexpr double LEAD = 0.75;

    void translate() try {
        translation_.emplace(*static_cast<WCSP *>(wcsp));
        bounder.emplace(*this, *translation_, share_);
    } catch (const lowbound::Error &error) {
        std::cerr << "lowbound steps aside: " << error.what() << "\n";
    }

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

    // True if lowbound has just turned out to lead. It then gets every node: below a node that it missed, toulbar2's
    // own branches would make many more.
    bool survey() {
        if (is_surveyed_ || !bounder) return false;
        in_subtree([&] { is_surveyed_ = bounder->survey(root_) || std::isinf(share_); });
        const bool leads = is_surveyed_ && root_.bound - wcsp->getLb() >= LEAD * (wcsp->getUb() - wcsp->getLb());
        if (leads) bounder->share = INFINITY;
        return leads;
    }

    // It never comes back to the root, so the survey has one try.
    void depth_first() {
        survey();
        is_surveyed_ = bounder.has_value();
        explore(root_);
    }

    void open_the_root() {
        delete std::exchange(cp, new CPStore()); // ~Solver deletes the last of each
        delete std::exchange(open, new OpenList());
        warm_starts_.clear();
        addOpenNode(*cp, *open, wcsp->getLb());
    }

    // Dives from the best open node until `backtracks` are spent; `explore` then opens what is left.
    void best_first() {
        open_the_root();
        Long backtracks = ToulBar2::hbfs;
        while (!open->empty() && std::max(root_.bound, open->top().getCost()) < wcsp->getUb()) {
            if (survey()) {
                open_the_root();
                backtracks = 1;
            }
            const OpenNode next = open->top();
            open->pop();
            const auto kept = warm_starts_.extract({next.first, next.last});
            const bool full =
                cp->size() >= size_t(ToulBar2::hbfsCPLimit) || open->size() >= size_t(ToulBar2::hbfsOpenNodeLimit);
            hbfsLimit = full ? LONGLONG_MAX : nbBacktracks + backtracks;
            cp->store();
            in_subtree([&] {
                restore(*cp, next);
                explore({std::max(root_.bound, next.getCost()), kept ? kept.mapped() : nullptr});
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
            const std::optional<Branch> advised = is_surveyed_ ? bounder->visit(node) : std::nullopt;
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
        if (!halve && left) assign(variable, value, postpone);
        else if (!halve) remove(variable, value, postpone);
        else if (left == (value <= middle)) decrease(variable, middle, postpone);
        else increase(variable, middle + 1, postpone);
    }

    void leave_open(const Inheritance &node) {
        addOpenNode(*cp, *open, std::max(node.bound, wcsp->getLb()));
        if (node.warm_start && warm_starts_.size() < MOST_WARM_STARTS)
            warm_starts_[{cp->start, Cost(cp->index)}] = node.warm_start;
    }

    const double share_;
    std::optional<Translation> translation_;
    Inheritance root_{};
    // Until then, the budget is saved up for the root.
    bool is_surveyed_ = false;
    // By the place of the open node's decisions in `cp`.
    std::map<std::pair<ptrdiff_t, ptrdiff_t>, std::shared_ptr<const lowbound::Snapshot>> warm_starts_;
};
