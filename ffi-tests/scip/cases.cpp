// Models and uses of the plugin that random ones do not reach. Each optimum is worked out by hand.
#include "routes.hpp"
#include "scip_lowbound.h"

namespace {

struct Scip {
    SCIP *scip;

    // SCIP is kept from closing these small models before the relaxator has seen them.
    Scip(const std::string &text, const char *format) {
        SCIP_OK(SCIPcreate(&scip));
        SCIPsetMessagehdlrQuiet(scip, TRUE);
        SCIP_OK(SCIPincludeDefaultPlugins(scip));
        SCIP_OK(SCIPincludeLowbound(scip));
        SCIP_OK(SCIPsetIntParam(scip, "presolving/maxrounds", 0));
        SCIP_OK(SCIPsetRealParam(scip, "relaxing/lowbound/timeshare", 1e9));
        SCIP_OK(SCIPsetHeuristics(scip, SCIP_PARAMSETTING_OFF, TRUE));
        read_text(scip, text, format);
    }
    ~Scip() { SCIP_OK(SCIPfree(&scip)); }

    bool finds(double optimum) {
        SCIP_OK(SCIPsolve(scip));
        return SCIPgetStatus(scip) == SCIP_STATUS_OPTIMAL && std::fabs(SCIPgetPrimalbound(scip) - optimum) < 1e-5;
    }
    bool took_part() { return SCIPrelaxGetNCalls(SCIPfindRelax(scip, "lowbound")) > 0; }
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

void a_changed_problem_is_read_again_and_parameters_come_back() {
    Scip solver(clique_cut(), "opb");
    SCIP_OK(SCIPresetParam(solver.scip, "presolving/maxrounds"));
    SCIP_PARAM *probing = SCIPgetParam(solver.scip, "propagating/probing/maxprerounds");
    CHECK(solver.finds(-42) && SCIPgetNTotalNodes(solver.scip) == 0 && !SCIPparamIsDefault(probing));
    SCIP_OK(SCIPfreeTransform(solver.scip));
    CHECK(SCIPparamIsDefault(probing));
    SCIP_OK(SCIPchgVarObj(solver.scip, SCIPfindVar(solver.scip, "x1"), -112));
    CHECK(solver.finds(-142));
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
    a_changed_problem_is_read_again_and_parameters_come_back();
    an_objective_limit_is_a_cutoff();
    a_bad_option_is_refused();
}
