// A quiet SCIP, with or without the plugin.
#pragma once

#include "routes.hpp"
#include "scip_lowbound.h"

struct Solver {
    SCIP *scip;

    explicit Solver(bool has_plugin = true) {
        SCIP_OK(SCIPcreate(&scip));
        SCIPsetMessagehdlrQuiet(scip, TRUE);
        SCIP_OK(SCIPincludeDefaultPlugins(scip));
        if (has_plugin) SCIP_OK(SCIPincludeLowbound(scip));
    }
    Solver(const Solver &) = delete;
    ~Solver() { SCIP_OK(SCIPfree(&scip)); }

    // Infinite if there is no solution, and NaN if SCIP stops short.
    double optimum() {
        SCIP_OK(SCIPsolve(scip));
        if (SCIPgetStatus(scip) == SCIP_STATUS_INFEASIBLE) return SCIPgetObjsense(scip) * double(INFINITY);
        return SCIPgetStatus(scip) == SCIP_STATUS_OPTIMAL ? SCIPgetPrimalbound(scip) : NAN;
    }
    bool finds(double expected, double tolerance = 1e-5) {
        const double found = optimum();
        return found == expected || std::fabs(found - expected) < tolerance;
    }
    bool took_part() { return SCIPrelaxGetNCalls(SCIPfindRelax(scip, "lowbound")) > 0; }

    // A specimen's variable, as the problem has it at this stage.
    SCIP_VAR *variable(int place) {
        SCIP_VAR *original = SCIPfindVar(scip, ("x" + std::to_string(place + 1)).c_str());
        return SCIPisTransformed(scip) ? SCIPvarGetTransVar(original) : original;
    }
};

// A specimen of ten or eleven variables and no rows, with nearly all products or with few. The turn picks its route.
inline Specimen small_specimen(unsigned turn, bool is_dense) {
    for (unsigned seed = KINDS * turn * (1 + 100 * ROUTES);; seed += KINDS * ROUTES) {
        const Specimen specimen(seed);
        const int per_variable = int(specimen.products.size()) / (specimen.binaries + 1);
        if (specimen.binaries <= 11 && (per_variable >= 4) == is_dense) return specimen;
    }
}
