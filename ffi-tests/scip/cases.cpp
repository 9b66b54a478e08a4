// Models and uses of the plugin that random ones do not reach. Each optimum is worked out by hand.
#include "solver.hpp"

namespace {

// SCIP is kept from closing these small models before the relaxator has seen them.
struct Scip : Solver {
    Scip(const std::string &text, const char *format) {
        SCIP_OK(SCIPsetIntParam(scip, "presolving/maxrounds", 0));
        SCIP_OK(SCIPsetRealParam(scip, "relaxing/lowbound/timeshare", 1e9));
        SCIP_OK(SCIPsetHeuristics(scip, SCIP_PARAMSETTING_OFF, TRUE));
        read_text(scip, text, format);
    }
};

// Minimises z over binaries a, b and c and a continuous y from -1 to 2, under `body` - z <= 0.
std::string held_by(const std::string &body) {
    std::string text = "STATISTICS\n  Problem name : held\nOBJECTIVE\n  Sense : minimize\nVARIABLES\n";
    for (const char *name : {"a", "b", "c"})
        text += std::string("  [binary] <") + name + ">: obj=0, original bounds=[0,1]\n";
    return text +
           "  [continuous] <y>: obj=0, original bounds=[-1,2]\n  [continuous] <z>: obj=1, original "
           "bounds=[-inf,+inf]\n" +
           "CONSTRAINTS\n  [nonlinear] <c>: " + body + " - <z> <= 0;\nEND\n";
}

void expressions_are_multiplied_out_or_relaxed() {
    const std::pair<const char *, double> cases[] = {{"(<a> + 2*<b> + 4*<c> - 5.5)^2", 0.25},
                                                     {"(1 - <a> - <b>) * (3*<c> + <a> - 1)", -3},
                                                     {"<a>*<b> - 4*<a>*<b>*<c> + <c>", -2},
                                                     {"2*<a>*<b> - <a> - <b> + 3*<y>*<c>", -4},
                                                     {"2*<a>*<b> - <a> - <b> - exp(<y>*<c>)", -1 - std::exp(2)},
                                                     {"<a>*<b> - <b> - <y>^2 + <y>", -3}};
    for (const auto &[body, optimum] : cases) {
        Scip solver(held_by(body), "cip");
        CHECK(solver.finds(optimum) && solver.took_part());
    }
}

void it_steps_aside_where_it_cannot_help() {
    Scip linear("Maximize\n a + b\nSubject To\n a + b <= 1\nBinaries\n a b\nEnd\n", "lp");
    CHECK(linear.finds(1) && !linear.took_part());
    Scip unbounded("Minimize\n - y + [ 2 a * b ] / 2\nSubject To\n a + b + y >= 1\nBinaries\n a b\nEnd\n", "lp");
    SCIP_OK(SCIPsolve(unbounded.scip));
    CHECK(SCIPgetStatus(unbounded.scip) == SCIP_STATUS_UNBOUNDED && !unbounded.took_part());
    Scip off(held_by("<a>*<b> - <a>"), "cip");
    SCIP_OK(SCIPsetIntParam(off.scip, "relaxing/lowbound/freq", -1));
    CHECK(off.finds(-1) && !off.took_part());
    Scip counter("min: +1 x1 x2 -1 x3;\n+1 x1 +1 x2 +1 x3 >= 1;\n", "opb");
    SCIP_Bool fits;
    SCIP_OK(SCIPsetParamsCountsols(counter.scip));
    SCIP_OK(SCIPcount(counter.scip));
    CHECK(SCIPgetNCountedSols(counter.scip, &fits) == 7 && !counter.took_part());
}

// A clique on 13 vertices has a largest cut of 42.
std::string clique_cut() {
    std::string text = "min:";
    for (int first = 1; first <= 13; first++) {
        text += " -12 x" + std::to_string(first);
        for (int second = 1; second < first; second++)
            text += " +2 x" + std::to_string(first) + " x" + std::to_string(second);
    }
    return text + ";\n";
}

void a_changed_problem_is_read_again() {
    Solver solver;
    read_text(solver.scip, clique_cut(), "opb");
    CHECK(solver.finds(-42) && SCIPgetNTotalNodes(solver.scip) == 1 && SCIPgetNLPs(solver.scip) == 0);
    SCIP_OK(SCIPfreeTransform(solver.scip));
    SCIP_OK(SCIPchgVarObj(solver.scip, solver.variable(0), -112));
    CHECK(solver.finds(-142));
}

// Only presolving bounds t, so the first visit has nothing to start from.
void a_variable_with_no_bound_waits_for_presolving() {
    std::string text = "Maximize\n t + [", names;
    for (int first = 0; first < 10; first++) {
        names += " x" + std::to_string(first);
        for (int second = 0; second < first; second++)
            text += " + 2 x" + std::to_string(first) + " * x" + std::to_string(second);
    }
    Solver solver;
    read_text(solver.scip, text + " ] / 2\nSubject To\n t <= 5\nBinaries\n" + names + "\nEnd\n", "lp");
    CHECK(solver.finds(50));
}

// The solutions leave out two vertices, one or none.
void counting_may_follow_presolving() {
    std::string row;
    for (int at = 1; at <= 13; at++) row += " +1 x" + std::to_string(at);
    for (const bool presolves : {false, true}) {
        Solver solver;
        SCIP_Bool fits;
        read_text(solver.scip, clique_cut() + row + " >= 11;\n", "opb");
        SCIP_OK(SCIPsetParamsCountsols(solver.scip));
        if (presolves) SCIP_OK(SCIPpresolve(solver.scip));
        SCIP_OK(SCIPcount(solver.scip));
        CHECK(SCIPgetNCountedSols(solver.scip, &fits) == 78 + 13 + 1 && !solver.took_part());
    }
}

std::vector<std::string> changed_parameters(SCIP *scip) {
    std::vector<std::string> names;
    for (int at = 0; at < SCIPgetNParams(scip); at++) {
        const std::string name = SCIPparamGetName(SCIPgetParams(scip)[at]);
        // SCIP changes that one itself.
        if (!SCIPparamIsDefault(SCIPgetParams(scip)[at]) && name != "propagating/genvbounds/timingmask")
            names.push_back(name);
    }
    return names;
}

// That includes the very values which would hold SCIP back.
void parameters_stay_as_the_user_sets_them() {
    const std::pair<const char *, int> settings[] = {{"heuristics/rens/freq", 7},
                                                     {"heuristics/rins/freq", -1},
                                                     {"propagating/probing/maxprerounds", 0},
                                                     {"presolving/maxrounds", 0}};
    for (const auto step : {SCIPtransformProb, SCIPpresolve, SCIPsolve}) {
        Solver solver;
        SCIP_HEUR *crossover = SCIPfindHeur(solver.scip, "crossover");
        const SCIP_HEURTIMING timing = SCIPheurGetTimingmask(crossover);
        read_text(solver.scip, clique_cut(), "opb");
        const auto changed = changed_parameters(solver.scip);
        SCIP_OK(step(solver.scip));
        CHECK(changed_parameters(solver.scip) == changed);
        CHECK((SCIPheurGetTimingmask(crossover) == timing) == (step == SCIPtransformProb));
        for (const auto &[name, value] : settings) SCIP_OK(SCIPsetIntParam(solver.scip, name, value));
        for (int turn = 0; turn < 2; turn++) {
            CHECK(solver.finds(-42));
            SCIP_OK(SCIPfreeTransform(solver.scip));
            CHECK(SCIPheurGetTimingmask(crossover) == timing);
            for (const auto &[name, value] : settings) CHECK(SCIPparamGetInt(SCIPgetParam(solver.scip, name)) == value);
        }
    }
}

void settings_count_from_when_they_are_set() {
    Solver off, weakened;
    for (SCIP *scip : {off.scip, weakened.scip}) {
        read_text(scip, clique_cut(), "opb");
        SCIP_OK(SCIPpresolve(scip));
        SCIP_OK(SCIPsetLongintParam(scip, "limits/nodes", 1));
        SCIP_OK(SCIPsetSeparating(scip, SCIP_PARAMSETTING_OFF, TRUE));
        SCIP_OK(SCIPsetHeuristics(scip, SCIP_PARAMSETTING_OFF, TRUE));
    }
    SCIP_OK(SCIPsetIntParam(off.scip, "relaxing/lowbound/freq", -1));
    CHECK(!off.finds(-42) && !off.took_part());
    SCIP_OK(SCIPsetStringParam(weakened.scip, "relaxing/lowbound/options", "relaxation=lp"));
    CHECK(!weakened.finds(-42) && weakened.took_part());
    SCIP_OK(SCIPresetParam(weakened.scip, "relaxing/lowbound/options"));
    SCIP_OK(SCIPsetLongintParam(weakened.scip, "limits/nodes", 20));
    CHECK(weakened.finds(-42));
}

void a_copy_has_the_plugin_only_if_it_is_included() {
    Solver solver;
    read_text(solver.scip, clique_cut(), "opb");
    SCIP_OK(SCIPpresolve(solver.scip));
    for (const bool includes : {false, true}) {
        SCIP *copy;
        SCIP_Bool is_whole;
        SCIP_OK(SCIPcreate(&copy));
        SCIP_OK(SCIPcopyOrig(solver.scip, copy, nullptr, nullptr, "copy", FALSE, FALSE, TRUE, &is_whole));
        CHECK(is_whole && !SCIPfindRelax(copy, "lowbound"));
        CHECK(SCIPparamIsDefault(SCIPgetParam(copy, "presolving/maxrounds")));
        if (includes) {
            SCIP_OK(SCIPincludeLowbound(copy));
            SCIP_OK(SCIPsolve(copy));
            CHECK(SCIPgetStatus(copy) == SCIP_STATUS_OPTIMAL && SCIPisEQ(copy, SCIPgetPrimalbound(copy), -42));
        }
        SCIP_OK(SCIPfree(&copy));
    }
    CHECK(solver.finds(-42));
}

void an_objective_limit_is_a_cutoff() {
    for (const double limit : {-41.5, -42.5}) {
        Scip solver(clique_cut(), "opb");
        SCIP_OK(SCIPsetObjlimit(solver.scip, limit));
        CHECK(solver.finds(-42) == (limit > -42) && solver.took_part());
    }
}

void a_bad_option_is_refused() {
    Scip solver(clique_cut(), "opb");
    std::string errors;
    SCIPmessageSetErrorPrinting([](void *to, FILE *, const char *text) { *static_cast<std::string *>(to) += text; },
                                &errors);
    SCIPsetStringParam(solver.scip, "relaxing/lowbound/options", "seed=1 colour=red");
    SCIPmessageSetErrorPrintingDefault();
    CHECK(errors.find("no option `colour`") != std::string::npos);
    CHECK(SCIPparamIsDefault(SCIPgetParam(solver.scip, "relaxing/lowbound/options")) && solver.finds(-42));
}

} // namespace

int main() {
    expressions_are_multiplied_out_or_relaxed();
    it_steps_aside_where_it_cannot_help();
    a_changed_problem_is_read_again();
    a_variable_with_no_bound_waits_for_presolving();
    counting_may_follow_presolving();
    parameters_stay_as_the_user_sets_them();
    settings_count_from_when_they_are_set();
    a_copy_has_the_plugin_only_if_it_is_included();
    an_objective_limit_is_a_cutoff();
    a_bad_option_is_refused();
}
