#include "edits.h"

#include <scip/cons_nonlinear.h>
#include <string.h>

#include "kinds.h"
#include "linear.h"

// As it scales the objective, SCIP rounds each cost by up to its epsilon. This many of those are no edit.
static const double SCALING_ERRORS = 10;

static double cost_of(SCIP *scip, SCIP_VAR *variable) {
    return SCIPvarGetUnchangedObj(variable) * SCIPgetTransObjscale(scip);
}

SCIP_RETCODE baseline_take_costs(SCIP *scip, Baseline *baseline) {
    baseline_free(baseline);
    SCIP_CALL(SCIPallocClearMemoryArray(scip, &baseline->costs, SCIPgetNTotalVars(scip) + 1));
    baseline->indices = SCIPgetNTotalVars(scip);
    for (int at = 0; at < SCIPgetNVars(scip); at++)
        baseline->costs[SCIPvarGetIndex(SCIPgetVars(scip)[at])] = cost_of(scip, SCIPgetVars(scip)[at]);
    return SCIP_OKAY;
}

void baseline_free(Baseline *baseline) {
    BMSfreeMemoryArrayNull(&baseline->costs);
    baseline->indices = 0;
}

bool has_other_costs(SCIP *scip, const Baseline *baseline) {
    for (int at = 0; at < SCIPgetNVars(scip); at++) {
        SCIP_VAR *variable = SCIPgetVars(scip)[at];
        const int index = SCIPvarGetIndex(variable);
        const double before = index < baseline->indices ? baseline->costs[index] : 0;
        if (fabs(SCIPrelDiff(cost_of(scip, variable), before)) > SCALING_ERRORS * SCIPepsilon(scip)) return true;
    }
    return false;
}

// One step of a hash. The factor is 2^64 over the golden ratio.
static uint64_t mix(uint64_t digest, double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    digest = (digest ^ bits ^ bits >> 32) * UINT64_C(0x9e3779b97f4a7c15);
    return digest ^ digest >> 32;
}

// The terms' hashes are summed, since SCIP may sort them.
static SCIP_RETCODE digest_linear(SCIP *scip, SCIP_CONS *constraint, uint64_t *digest) {
    Linear row;
    SCIP_CALL(linear_read(scip, constraint, &row));
    *digest = mix(mix(*digest, row.low), row.high);
    for (int at = 0; at < row.count; at++) *digest += mix(mix(0, SCIPvarGetIndex(row.variables[at])), row.weights[at]);
    linear_free(scip, &row);
    return SCIP_OKAY;
}

// Of what the original constraints have become.
static SCIP_RETCODE digest_constraints(SCIP *scip, uint64_t *sum) {
    *sum = 0;
    for (int at = 0; at < SCIPgetNOrigConss(scip); at++) {
        SCIP_CONS *constraint;
        SCIP_CALL(SCIPgetTransformedCons(scip, SCIPgetOrigConss(scip)[at], &constraint));
        if (!constraint || SCIPconsIsDeleted(constraint) || !SCIPconsIsEnabled(constraint) || !is_binding(constraint))
            continue;
        uint64_t digest = mix(0, at + 1);
        if (is_linear_constraint(constraint)) SCIP_CALL(digest_linear(scip, constraint, &digest));
        if (has_handler(constraint, "nonlinear")) {
            // Adding a term replaces the expression, or appends to it.
            SCIP_EXPR *body = SCIPgetExprNonlinear(constraint);
            digest = mix(mix(digest, SCIPgetLhsNonlinear(constraint)), SCIPgetRhsNonlinear(constraint));
            digest = mix(digest + (uintptr_t)body, SCIPexprGetNChildren(body));
        }
        *sum += digest;
    }
    return SCIP_OKAY;
}

SCIP_RETCODE baseline_take_constraints(SCIP *scip, Baseline *baseline) {
    baseline->constraints = SCIPgetNConss(scip);
    return digest_constraints(scip, &baseline->constraints_digest);
}

SCIP_RETCODE has_other_constraints(SCIP *scip, const Baseline *baseline, bool *differs) {
    uint64_t digest;
    SCIP_CALL(digest_constraints(scip, &digest));
    *differs = digest != baseline->constraints_digest;
    return SCIP_OKAY;
}
