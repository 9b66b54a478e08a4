// Conflicts and cuts keep the optimum where nothing else would: SCIP starts with a limit just past it and no solution,
// and gets none from heuristics or from the plugin. So one that cuts off the optimum leaves the problem infeasible.
#include "programs.hpp"
#include "solver.hpp"
#include "statistics.hpp"

namespace {

constexpr unsigned SEEDS = 6 * KINDS * ROUTES;
// Few totals but the optimum lie this near it. It is more than SCIP's tolerances move one.
constexpr double PAST_THE_OPTIMUM = 0.05, TOLERANCE = 1e-3;

struct Totals {
    long long conflicts = 0, cuts = 0;
};

// The turn varies the relaxation, fixing, the LP and restarts. Without fixing or the LP the trees are deeper.
void configure(SCIP *scip, unsigned turn, bool is_on) {
    SCIP_OK(SCIPsetSeparating(scip, SCIP_PARAMSETTING_OFF, TRUE));
    SCIP_OK(SCIPsetHeuristics(scip, SCIP_PARAMSETTING_OFF, TRUE));
    SCIP_OK(SCIPsetIntParam(scip, "separating/lowbound/freq", 1));
    SCIP_OK(SCIPsetIntParam(scip, "separating/lowbound/expbackoff", 1));
    SCIP_OK(SCIPsetRealParam(scip, "relaxing/lowbound/timeshare", 1e9));
    SCIP_OK(SCIPsetBoolParam(scip, "relaxing/lowbound/gofirst", FALSE));
    SCIP_OK(SCIPsetBoolParam(scip, "relaxing/lowbound/offer", FALSE));
    SCIP_OK(SCIPsetBoolParam(scip, "relaxing/lowbound/conflicts", is_on));
    SCIP_OK(SCIPsetBoolParam(scip, "relaxing/lowbound/cut", is_on));
    SCIP_OK(SCIPsetBoolParam(scip, "relaxing/lowbound/skiplp", FALSE));
    SCIP_OK(SCIPsetBoolParam(scip, "relaxing/lowbound/fix", turn % 3 == 0));
    SCIP_OK(SCIPsetStringParam(scip, "relaxing/lowbound/options",
                               turn % 2 ? "relaxation=orthogonal, roundings=0" : "relaxation=lp, roundings=0"));
    // With no LP, SCIP takes too many nodes on products of integers.
    if (turn % 4 >= 2 && SCIPgetNOrigIntVars(scip) == 0) SCIP_OK(SCIPsetIntParam(scip, "lp/solvefreq", 0));
    if (turn % 5 == 0) SCIP_OK(SCIPsetIntParam(scip, "limits/autorestartnodes", 5));
}

void solve(const std::function<void(SCIP *)> &load, double optimum, unsigned turn, bool is_on, Totals &totals) {
    if (!std::isfinite(optimum)) return;
    Solver solver;
    load(solver.scip);
    configure(solver.scip, turn, is_on);
    SCIP_OK(SCIPsetObjlimit(solver.scip, optimum + SCIPgetObjsense(solver.scip) * PAST_THE_OPTIMUM));
    const bool is_found = solver.finds(optimum, TOLERANCE);
    if (!is_found) printf("turn %u lost the optimum %.9g\n", turn, optimum);
    CHECK(is_found);
    const Given given(solver.scip);
    CHECK(is_on || given.explanations + given.underestimates == 0);
    totals.conflicts += given.conflicts;
    totals.cuts += given.cuts;
}

Totals of_specimens(unsigned seeds, bool is_on) {
    Totals totals;
    for (unsigned seed = 0; seed < seeds; seed++) {
        const Specimen specimen(seed);
        const auto load_specimen = [&](SCIP *scip) { load(scip, specimen); };
        solve(load_specimen, specimen.optimum().value_or(NAN), seed + seed / KINDS, is_on, totals);
    }
    return totals;
}

// Each variable gets its negation as a twin, before or after it, so presolving replaces one of the two.
Specimen mirrored(Specimen specimen, bool twins_go_first) {
    const int size = specimen.binaries, shift = twins_go_first ? size : 0;
    specimen.variables = specimen.binaries = 2 * size;
    specimen.costs.insert(twins_go_first ? specimen.costs.begin() : specimen.costs.end(), size, 0);
    for (Product &term : specimen.products) term = {term.first + shift, term.second + shift, term.weight};
    for (int at = 0; at < size; at++) {
        specimen.rows.push_back({std::vector<double>(2 * size, 0), 1, 1});
        specimen.rows.back().weights[at] = specimen.rows.back().weights[size + at] = 1;
    }
    return specimen;
}

Totals of_mirrors() {
    Totals totals;
    for (unsigned turn = 0; turn < SEEDS; turn++) {
        const Specimen specimen(turn / 2 * KINDS + unsigned(Kind::Free));
        const auto load_mirror = [&](SCIP *scip) { load(scip, mirrored(specimen, turn % 2)); };
        solve(load_mirror, *specimen.optimum(), turn / 2 + turn / 2 / ROUTES, true, totals);
    }
    return totals;
}

Totals of_programs(Feature feature) {
    Totals totals;
    for (unsigned turn = 0; turn < SEEDS / FEATURES; turn++) {
        const Program program(turn * FEATURES + unsigned(feature));
        solve([&](SCIP *scip) { program.load(scip); }, program.optimum(), turn, true, totals);
    }
    return totals;
}

} // namespace

int main() {
    const Totals on = of_specimens(SEEDS, true), off = of_specimens(KINDS, false);
    CHECK(on.conflicts > 0 && on.cuts > 0 && off.conflicts == 0 && off.cuts == 0);
    CHECK(of_mirrors().conflicts > 0);
    for (unsigned feature = 0; feature < FEATURES; feature++) {
        const Totals totals = of_programs(Feature(feature));
        CHECK(totals.conflicts > 0 && totals.cuts > 0);
    }
}
