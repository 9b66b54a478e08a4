// The program of agreement's seed 270. Valid fixings and two restarts leave an `and` that presolving refutes and
// deletes. If SCIP then transfers its incumbent, it drops that product's cost and reports 179.
#include <map>

#include "programs.hpp"
#include "solver.hpp"

namespace {

constexpr unsigned SEED = 270 / 3;
constexpr double OPTIMUM = 175;
constexpr const char *TRANSFER = "misc/transorigsols";

struct Scip : Solver {
    Scip() {
        SCIP_OK(SCIPsetSeparating(scip, SCIP_PARAMSETTING_OFF, TRUE));
        SCIP_OK(SCIPsetHeuristics(scip, SCIP_PARAMSETTING_OFF, TRUE));
        SCIP_OK(SCIPsetBoolParam(scip, "relaxing/lowbound/gofirst", FALSE));
        Program(SEED).load(scip);
    }
};

void the_plugins_fixings_keep_the_optimum() {
    Scip solver;
    SCIP_OK(SCIPsetRealParam(solver.scip, "relaxing/lowbound/timeshare", 1e9));
    SCIP_OK(SCIPsetStringParam(solver.scip, "relaxing/lowbound/options", "relaxation=orthogonal"));
    CHECK(Program(SEED).optimum() == OPTIMUM && solver.finds(OPTIMUM) && solver.took_part());
}

const std::map<std::string, double> BEST = {{"x1", 0}, {"x2", 1}, {"x3", 1}, {"x4", 1},  {"x5", 1},          {"x6", 0},
                                            {"x7", 1}, {"x8", 1}, {"x9", 0}, {"x10", 1}, {"quadobjvar", 155}};

void offer_the_best(SCIP *scip) {
    SCIP_SOL *solution;
    SCIP_Bool is_stored;
    SCIP_OK(SCIPcreateOrigSol(scip, &solution, nullptr));
    for (const auto &[name, value] : BEST)
        SCIP_OK(SCIPsetSolVal(scip, solution, SCIPfindVar(scip, name.c_str()), value));
    SCIP_OK(SCIPtrySolFree(scip, &solution, FALSE, FALSE, TRUE, TRUE, TRUE, &is_stored));
    CHECK(is_stored);
}

// The same steps from a relaxator of the host's, so that they do not depend on the strength of lowbound's bounds.
SCIP_RETCODE replay(SCIP *scip, SCIP_RELAX *, SCIP_Real *, SCIP_RESULT *result) {
    const std::vector<std::string> fixings[] = {{"x1", "x6", "x7", "x8"}, {"x2", "x3", "x4", "x9"}};
    CHECK(SCIPgetNRuns(scip) <= 2);
    if (SCIPgetNSols(scip) == 0) offer_the_best(scip);
    *result = SCIP_DIDNOTRUN;
    for (const std::string &name : fixings[SCIPgetNRuns(scip) - 1]) {
        SCIP_Bool is_infeasible, is_fixed;
        SCIP_VAR *variable = SCIPvarGetTransVar(SCIPfindVar(scip, name.c_str()));
        SCIP_OK(SCIPfixVar(scip, variable, BEST.at(name), &is_infeasible, &is_fixed));
        if (is_fixed) *result = SCIP_REDUCEDDOM;
    }
    return SCIP_OKAY;
}

void a_refuted_problem_takes_no_solution() {
    for (const bool transfers : {true, false})
        for (const bool is_fixed : {false, true}) {
            Scip solver;
            SCIP *scip = solver.scip;
            SCIP_OK(SCIPincludeRelaxBasic(scip, nullptr, "replay", "", 0, 1, replay, nullptr));
            SCIP_OK(SCIPsetBoolParam(scip, TRANSFER, transfers));
            if (is_fixed) SCIP_OK(SCIPfixParam(scip, TRANSFER));
            SCIP_OK(SCIPtransformProb(scip));
            SCIP_OK(SCIPsetIntParam(scip, "relaxing/lowbound/freq", -1));
            CHECK(solver.finds(OPTIMUM) && SCIPgetNRuns(scip) == 3 && SCIPgetNNodes(scip) == 0);
            CHECK(bool(SCIPparamGetBool(SCIPgetParam(scip, TRANSFER))) == transfers);
            CHECK(bool(SCIPisParamFixed(scip, TRANSFER)) == is_fixed);
        }
}

} // namespace

int main() {
    the_plugins_fixings_keep_the_optimum();
    a_refuted_problem_takes_no_solution();
}
