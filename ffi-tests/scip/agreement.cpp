// SCIP's optimum is the same with and without the plugin, and is that of brute force: agreement FIRST_SEED COUNT
#include <scip/scip.h>
#include <scip/symmetry.h>

#include <cstring>
#include <functional>
#include <map>

#include "programs.hpp"
#include "scip_lowbound.h"
#include "statistics.hpp"

namespace {

// SCIP meets its constraints to 1e-6, and its totals move by that times the costs.
constexpr double TOLERANCE = 1e-3;

// At the defaults, lowbound closes most small models at the root. The others have it work in a tree, and the
// last seeks a cut at each node.
enum class Mode { Alone, Defaults, Weakened, Restarted, Cutting };

// A specimen or a program.
struct Problem {
    std::string kind;
    bool maximises;
    std::optional<double> optimum;
    std::function<void(SCIP *)> load;
};

void configure(SCIP *scip, const Problem &problem, Mode mode) {
    if (mode != Mode::Alone) SCIP_OK(SCIPincludeLowbound(scip));
    if (mode < Mode::Weakened) return;
    SCIP_OK(SCIPsetRealParam(scip, "relaxing/lowbound/timeshare", 1e9));
    SCIP_OK(SCIPsetBoolParam(scip, "relaxing/lowbound/gofirst", FALSE));
    SCIP_OK(SCIPsetBoolParam(scip, "relaxing/lowbound/conflicts", TRUE));
    SCIP_OK(SCIPsetBoolParam(scip, "relaxing/lowbound/cut", TRUE));
    SCIP_OK(SCIPsetStringParam(scip, "relaxing/lowbound/options",
                               mode == Mode::Weakened ? "relaxation=orthogonal" : "relaxation=lp, roundings=0"));
    SCIP_OK(SCIPsetSeparating(scip, SCIP_PARAMSETTING_OFF, TRUE));
    SCIP_OK(SCIPsetHeuristics(scip, SCIP_PARAMSETTING_OFF, TRUE));
    if (mode == Mode::Weakened && problem.kind == KIND_NAMES[int(Kind::Infeasible)]) {
        // Presolving refutes these by itself, and of the relaxations only this one sees rows.
        SCIP_OK(SCIPsetIntParam(scip, "presolving/maxrounds", 0));
        SCIP_OK(SCIPsetStringParam(scip, "relaxing/lowbound/options", "relaxation=dnn"));
    }
    if (mode == Mode::Restarted) SCIP_OK(SCIPsetIntParam(scip, "limits/autorestartnodes", 3));
    if (mode != Mode::Cutting) return;
    SCIP_OK(SCIPsetIntParam(scip, "separating/lowbound/freq", 1));
    SCIP_OK(SCIPsetIntParam(scip, "separating/lowbound/expbackoff", 1));
    SCIP_OK(SCIPsetBoolParam(scip, "relaxing/lowbound/skiplp", FALSE));
}

// In how many runs each thing happened.
using Tally = std::map<std::string, int>;

void count(SCIP *scip, const Problem &problem, Mode mode, Tally &tally) {
    SCIP_RELAX *relaxator = SCIPfindRelax(scip, "lowbound");
    SCIP_SOL *best = SCIPgetBestSol(scip);
    const bool prunes = SCIPrelaxGetNCutoffs(relaxator) > 0;
    if (mode == Mode::Defaults) {
        tally["prunes at the defaults"] += prunes;
        tally["infeasible"] += !best;
        return;
    }
    const Given given(scip);
    if (mode == Mode::Cutting) {
        // Few are violated here, so reasons.cpp counts the cuts themselves.
        tally["seeks a cut"] += given.underestimates > 0;
        return;
    }
    tally["conflicts"] += given.conflicts > 0;
    tally["conflicts with a restart"] += given.conflicts > 0 && SCIPgetNRuns(scip) > 1;
    tally["prunes on " + problem.kind] += prunes;
    tally["prunes in a tree"] += prunes && SCIPgetNTotalNodes(scip) > 1;
    tally["prunes with a restart"] += prunes && SCIPgetNRuns(scip) > 1;
    tally["prunes with symmetry handling"] += prunes && SCIPgetSymmetryNGenerators(scip) > 0;
    tally["fixes"] += SCIPrelaxGetNReducedDomains(relaxator) > 0;
    tally["branches"] += SCIPbranchruleGetNChildren(SCIPfindBranchrule(scip, "lowbound")) > 0;
    if (problem.kind == FEATURE_NAMES[int(Feature::Integers)]) {
        tally["tightens integers"] += SCIPrelaxGetNReducedDomains(relaxator) > 0;
        tally["conflicts on integers"] += given.conflicts > 0;
        tally["branches on integers"] += SCIPbranchruleGetNChildren(SCIPfindBranchrule(scip, "lowbound")) > 0;
    }
    tally["offers the optimum"] += best && SCIPsolGetType(best) == SCIP_SOLTYPE_RELAX;
}

// Nothing here gives the plugin a reason to step aside, or to fail at completing an assignment.
void forbid_its_warnings(SCIP *scip) {
    SCIP_MESSAGEHDLR *handler;
    const auto on_warning = [](SCIP_MESSAGEHDLR *, FILE *, const char *text) { CHECK(!strstr(text, "lowbound")); };
    // SCIP writes its statistics to a file through these.
    const auto on_text = [](SCIP_MESSAGEHDLR *, FILE *file, const char *text) {
        if (file && file != stdout) fputs(text, file);
    };
    SCIP_OK(SCIPmessagehdlrCreate(&handler, FALSE, nullptr, FALSE, on_warning, on_text, on_text, nullptr, nullptr));
    SCIP_OK(SCIPsetMessagehdlr(scip, handler));
    SCIP_OK(SCIPmessagehdlrRelease(&handler));
}

double solve(const Problem &problem, Mode mode, Tally &tally) {
    SCIP *scip;
    SCIP_OK(SCIPcreate(&scip));
    forbid_its_warnings(scip);
    SCIP_OK(SCIPincludeDefaultPlugins(scip));
    configure(scip, problem, mode);
    problem.load(scip);
    SCIP_OK(SCIPsolve(scip));
    double optimum = problem.maximises ? -INFINITY : INFINITY;
    if (SCIPgetStatus(scip) != SCIP_STATUS_INFEASIBLE) {
        SCIP_Bool is_feasible;
        CHECK(SCIPgetStatus(scip) == SCIP_STATUS_OPTIMAL);
        SCIP_OK(SCIPcheckSolOrig(scip, SCIPgetBestSol(scip), &is_feasible, FALSE, FALSE));
        optimum = is_feasible ? SCIPgetPrimalbound(scip) : NAN;
    }
    if (mode != Mode::Alone) count(scip, problem, mode, tally);
    SCIP_OK(SCIPfree(&scip));
    return optimum;
}

int faults_of(const Problem &problem, unsigned seed, Tally &tally) {
    const double alone = solve(problem, Mode::Alone, tally), truth = problem.optimum.value_or(alone);
    int faults = 0;
    for (Mode mode : {Mode::Defaults, Mode::Weakened, Mode::Restarted, Mode::Cutting}) {
        const double found = solve(problem, mode, tally);
        const auto differs = [&](double other) { return found != other && !(std::fabs(found - other) <= TOLERANCE); };
        if (!differs(alone) && !differs(truth)) continue;
        faults++;
        printf("FAILED  seed %u (%s), mode %d: %.9g, but %.9g alone and %.9g by brute force\n", seed,
               problem.kind.c_str(), int(mode), found, alone, truth);
    }
    return faults;
}

// Every third seed gives a program too.
int faults_of(unsigned seed, Tally &tally) {
    const Specimen specimen(seed);
    const auto load_specimen = [&](SCIP *scip) { load(scip, specimen); };
    const int faults =
        faults_of({KIND_NAMES[int(specimen.kind)], specimen.maximises, specimen.optimum(), load_specimen}, seed, tally);
    if (seed % 3 > 0) return faults;
    const Program program(seed / 3);
    const auto load_program = [&](SCIP *scip) { program.load(scip); };
    const char *name = FEATURE_NAMES[int(program.feature)];
    return faults + faults_of({name, program.maximises, program.optimum(), load_program}, seed, tally);
}

// Agreement shows nothing unless lowbound took part. Each figure is about half of what is usual.
int shortfalls(Tally &tally, int models) {
    const std::map<std::string, double> least_shares = {{"prunes at the defaults", 0.35},
                                                        {"prunes in a tree", 0.3},
                                                        {"prunes with a restart", 0.1},
                                                        {"prunes with symmetry handling", 0.04},
                                                        {"conflicts", 0.2},
                                                        {"conflicts with a restart", 0.15},
                                                        {"conflicts on integers", 0.02},
                                                        {"seeks a cut", 0.2},
                                                        {"fixes", 0.3},
                                                        {"branches", 0.2},
                                                        {"branches on integers", 0.01},
                                                        {"offers the optimum", 0.3},
                                                        {"infeasible", 0.04}};
    int shortfalls = 0;
    for (const auto &[name, count] : tally) {
        const double least = least_shares.count(name) ? least_shares.at(name) : 0.25 / KINDS;
        const bool is_short = count < std::floor(least * models);
        printf("%-7s %s: %d\n", is_short ? "FAILED" : "", name.c_str(), count);
        shortfalls += is_short;
    }
    return shortfalls;
}

} // namespace

int main(int argc, char **argv) {
    CHECK(argc == 3);
    const int first = atoi(argv[1]), models = atoi(argv[2]);
    Tally tally;
    int faults = 0;
    for (int seed = first; seed < first + models; seed++) faults += faults_of(unsigned(seed), tally);
    printf("%d seeds from %d, each alone and four times with lowbound: %d disagreements\n", models, first,
           faults);
    return faults + shortfalls(tally, models) > 0;
}
