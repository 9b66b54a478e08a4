// What the host changes after the transformation counts. Each optimum is that of brute force on the changed program.
#include <functional>

#include "solver.hpp"

namespace {

constexpr unsigned TURNS = 2 * ROUTES;
// SCIP meets its constraints to 1e-6, and its totals move by that times the costs.
constexpr double TOLERANCE = 1e-3;

enum class Moment { Transformed, Presolved, Searching };

// Makes a change both in SCIP and in the specimen.
using Change = void (*)(Solver &, Specimen &);

void add_row(Solver &solver, Row row) {
    SCIP_CONS *made;
    std::vector<SCIP_VAR *> variables;
    for (size_t at = 0; at < row.weights.size(); at++) variables.push_back(solver.variable(int(at)));
    SCIP_OK(SCIPcreateConsBasicLinear(solver.scip, &made, "late", int(variables.size()), variables.data(),
                                      row.weights.data(), std::max(row.low, -SCIPinfinity(solver.scip)), row.high));
    SCIP_OK(SCIPaddCons(solver.scip, made));
    SCIP_OK(SCIPreleaseCons(solver.scip, &made));
}

Row at_most(const Specimen &specimen, double ones) {
    return {std::vector<double>(specimen.binaries, 1), -INFINITY, ones};
}

void limit_the_ones(Solver &solver, Specimen &specimen) {
    specimen.rows.push_back(at_most(specimen, 2));
    add_row(solver, specimen.rows.back());
}

void fix_half(Solver &solver, Specimen &specimen) {
    for (int at = 0; at < specimen.binaries / 2; at++) {
        specimen.rows.push_back({std::vector<double>(specimen.binaries, 0), -INFINITY, 0});
        specimen.rows.back().weights[at] = 1;
        SCIP_OK(SCIPchgVarUbGlobal(solver.scip, solver.variable(at), 0));
    }
}

// Each variable gains from being 1, or from being 0, so the old bounds are too high.
void change_the_costs(Solver &solver, Specimen &specimen) {
    const double to_scip = SCIPgetObjsense(solver.scip) / SCIPgetTransObjscale(solver.scip);
    for (int at = 0; at < specimen.binaries; at++) {
        const double change = (at % 3 ? -300 : 300) * SCIPgetObjsense(solver.scip);
        SCIP_VAR *variable = solver.variable(at);
        SCIP_OK(SCIPchgVarObj(solver.scip, variable, SCIPvarGetObj(variable) + to_scip * change));
        specimen.costs[at] += change;
    }
}

// The new variable gains something, and can be 1 only along with the first.
void add_a_variable(Solver &solver, Specimen &specimen) {
    SCIP *scip = solver.scip;
    SCIP_VAR *made;
    SCIP_CONS *tie;
    // A restart would price SCIP's solutions by the original problem.
    SCIP_OK(SCIPsetIntParam(scip, "presolving/maxrestarts", 0));
    SCIP_OK(SCIPcreateVarBasic(scip, &made, "new", 0, 1, -300 / SCIPgetTransObjscale(scip), SCIP_VARTYPE_BINARY));
    SCIP_OK(SCIPaddVar(scip, made));
    SCIP_OK(SCIPcreateConsBasicVarbound(scip, &tie, "tie", made, solver.variable(0), -1, -SCIPinfinity(scip), 0));
    SCIP_OK(SCIPaddCons(scip, tie));
    SCIP_OK(SCIPreleaseCons(scip, &tie));
    SCIP_OK(SCIPreleaseVar(scip, &made));
    specimen.costs[0] -= 300 * SCIPgetObjsense(scip);
}

// A host that changes the problem late must keep SCIP from reasoning with the old one.
void prepare(Solver &solver, const Specimen &specimen) {
    SCIP_OK(SCIPsetBoolParam(solver.scip, "misc/allowstrongdualreds", FALSE));
    SCIP_OK(SCIPsetRealParam(solver.scip, "relaxing/lowbound/timeshare", 1e9));
    SCIP_OK(SCIPsetHeuristics(solver.scip, SCIP_PARAMSETTING_OFF, TRUE));
    SCIP_OK(SCIPsetSeparating(solver.scip, SCIP_PARAMSETTING_OFF, TRUE));
    load(solver.scip, specimen);
}

// Calls `action` as the root is entered.
void at_the_root(SCIP *scip, std::function<void()> &action) {
    SCIP_EVENTHDLR *handler;
    const auto on_event = [](SCIP *scip, SCIP_EVENTHDLR *handler, SCIP_EVENT *, SCIP_EVENTDATA *) {
        (*reinterpret_cast<std::function<void()> *>(SCIPeventhdlrGetData(handler)))();
        return SCIPdropEvent(scip, SCIP_EVENTTYPE_NODEFOCUSED, handler, nullptr, -1);
    };
    SCIP_OK(SCIPincludeEventhdlrBasic(scip, &handler, "host", "", on_event,
                                      reinterpret_cast<SCIP_EVENTHDLRDATA *>(&action)));
    SCIP_OK(SCIPsetEventhdlrInit(scip, handler, [](SCIP *scip, SCIP_EVENTHDLR *handler) {
        return SCIPcatchEvent(scip, SCIP_EVENTTYPE_NODEFOCUSED, handler, nullptr, nullptr);
    }));
}

// `removes_solutions` says that the change leaves the plugin's bounds true, so that it should go on.
void check(Change change, Moment moment, bool removes_solutions) {
    unsigned moved = 0, took_part = 0;
    for (unsigned turn = 0; turn < TURNS; turn++) {
        Specimen specimen = small_specimen(turn, turn < ROUTES);
        const double before = *specimen.optimum();
        Solver solver;
        std::function<void()> action = [&] { change(solver, specimen); };
        if (moment == Moment::Searching) at_the_root(solver.scip, action);
        prepare(solver, specimen);
        SCIP_OK((moment == Moment::Presolved ? SCIPpresolve : SCIPtransformProb)(solver.scip));
        if (moment != Moment::Searching) action();
        const double found = solver.optimum(), expected = *specimen.optimum();
        CHECK(std::fabs(found - expected) < TOLERANCE);
        moved += expected != before;
        took_part += solver.took_part();
    }
    CHECK(moved >= TURNS / 2 && took_part == (removes_solutions ? TURNS : 0));
}

void a_row_may_be_loosened() {
    for (const unsigned turn : {0, 2, 3}) {
        Specimen specimen = small_specimen(turn, true);
        const double loose = *specimen.optimum();
        specimen.rows.push_back(at_most(specimen, 1));
        Solver solver;
        prepare(solver, specimen);
        SCIP_OK(SCIPtransformProb(solver.scip));
        SCIP_CONS *row = SCIPconshdlrGetConss(SCIPfindConshdlr(solver.scip, "linear"))[0];
        SCIP_OK(SCIPchgRhsLinear(solver.scip, row, specimen.binaries));
        CHECK(loose != *specimen.optimum() && solver.finds(loose, TOLERANCE));
    }
}

// The row that only this solution breaks.
Row no_good(Solver &solver, const Specimen &specimen, SCIP_SOL *solution) {
    Row row = at_most(specimen, -1);
    for (int at = 0; at < specimen.binaries; at++) {
        const bool is_one = SCIPgetSolVal(solver.scip, solution, solver.variable(at)) > 0.5;
        row.weights[at] = is_one ? 1 : -1;
        row.high += is_one;
    }
    return row;
}

// A handler with no constraint to show. It refuses any solution with more than three ones, by a no-good cut.
struct Lazy {
    Solver &solver;
    const Specimen &specimen;
    int cuts = 0;
    static constexpr int MOST_ONES = 3;

    static Lazy &of(SCIP_CONSHDLR *handler) { return *reinterpret_cast<Lazy *>(SCIPconshdlrGetData(handler)); }

    bool accepts(SCIP_SOL *solution) { return no_good(solver, specimen, solution).high < MOST_ONES; }

    static SCIP_RETCODE enforce(SCIP_CONSHDLR *handler, SCIP_RESULT *result) {
        Lazy &lazy = of(handler);
        *result = lazy.accepts(nullptr) ? SCIP_FEASIBLE : SCIP_CONSADDED;
        if (*result == SCIP_FEASIBLE) return SCIP_OKAY;
        // The first few say little, so that the plugin meets many of them.
        add_row(lazy.solver, ++lazy.cuts < 5 ? no_good(lazy.solver, lazy.specimen, nullptr)
                                             : at_most(lazy.specimen, MOST_ONES));
        return SCIP_OKAY;
    }

    void include() {
        constexpr int LAST = -9000000;
        SCIP_OK(SCIPincludeConshdlrBasic(
            solver.scip, nullptr, "lazy", "", LAST, LAST, -1, FALSE,
            [](SCIP *, SCIP_CONSHDLR *handler, SCIP_CONS **, int, int, SCIP_Bool, SCIP_RESULT *result) {
                return enforce(handler, result);
            },
            [](SCIP *, SCIP_CONSHDLR *handler, SCIP_CONS **, int, int, SCIP_Bool, SCIP_Bool, SCIP_RESULT *result) {
                return enforce(handler, result);
            },
            [](SCIP *, SCIP_CONSHDLR *handler, SCIP_CONS **, int, SCIP_SOL *solution, SCIP_Bool, SCIP_Bool, SCIP_Bool,
               SCIP_Bool, SCIP_RESULT *result) {
                *result = of(handler).accepts(solution) ? SCIP_FEASIBLE : SCIP_INFEASIBLE;
                return SCIP_OKAY;
            },
            [](SCIP *, SCIP_CONSHDLR *, SCIP_CONS *, SCIP_LOCKTYPE, int, int) { return SCIP_OKAY; },
            reinterpret_cast<SCIP_CONSHDLRDATA *>(this)));
    }
};

void a_handler_may_add_cuts_lazily() {
    int cuts = 0, took_part = 0;
    for (unsigned turn = 0; turn < TURNS; turn++) {
        Specimen specimen = small_specimen(turn, turn < ROUTES);
        Solver solver;
        Lazy lazy{solver, specimen};
        lazy.include();
        prepare(solver, specimen);
        if (turn % 2) SCIP_OK(SCIPsetIntParam(solver.scip, "limits/autorestartnodes", 3));
        specimen.rows.push_back(at_most(specimen, Lazy::MOST_ONES));
        CHECK(solver.finds(*specimen.optimum(), TOLERANCE));
        cuts += lazy.cuts;
        took_part += solver.took_part();
        SCIP_OK(SCIPfreeTransform(solver.scip));
    }
    CHECK(cuts >= int(TURNS) && took_part == int(TURNS));
}

void solving_again_after_a_no_good_cut_gives_the_next_best() {
    for (unsigned turn = 0; turn < ROUTES; turn++) {
        Specimen specimen = small_specimen(turn, true);
        Solver solver;
        load(solver.scip, specimen);
        for (int rank = 0; rank < 3; rank++) {
            CHECK(solver.finds(*specimen.optimum(), TOLERANCE));
            specimen.rows.push_back(no_good(solver, specimen, SCIPgetBestSol(solver.scip)));
            SCIP_OK(SCIPfreeTransform(solver.scip));
            add_row(solver, specimen.rows.back());
        }
    }
}

} // namespace

int main() {
    for (Moment moment : {Moment::Transformed, Moment::Presolved, Moment::Searching})
        check(limit_the_ones, moment, true);
    check(fix_half, Moment::Searching, true);
    for (Moment moment : {Moment::Transformed, Moment::Presolved}) check(change_the_costs, moment, false);
    for (Moment moment : {Moment::Presolved, Moment::Searching}) check(add_a_variable, moment, false);
    a_row_may_be_loosened();
    a_handler_may_add_cuts_lazily();
    solving_again_after_a_no_good_cut_gives_the_next_best();
}
