#include "linear.h"

#include <scip/pub_misc_linear.h>

#include "kinds.h"

bool is_linear_constraint(SCIP_CONS *constraint) {
    return has_handler(constraint, "linear") || has_handler(constraint, "setppc") ||
           has_handler(constraint, "knapsack") || has_handler(constraint, "logicor") ||
           has_handler(constraint, "varbound");
}

SCIP_RETCODE linear_read(SCIP *scip, SCIP_CONS *constraint, Linear *row) {
    SCIP_Bool is_read, has_low, has_high;
    *row = (Linear){.low = with_infinity(scip, SCIPconsGetLhs(scip, constraint, &has_low)),
                    .high = with_infinity(scip, SCIPconsGetRhs(scip, constraint, &has_high))};
    SCIP_CALL(SCIPgetConsNVars(scip, constraint, &row->count, &is_read));
    SCIP_CALL(SCIPallocBufferArray(scip, &row->variables, row->count + 1));
    SCIP_CALL(SCIPallocBufferArray(scip, &row->weights, row->count + 1));
    if (is_read) SCIP_CALL(SCIPgetConsVars(scip, constraint, row->variables, row->count, &is_read));
    if (is_read) SCIP_CALL(SCIPgetConsVals(scip, constraint, row->weights, row->count, &is_read));
    if (!(is_read && has_low && has_high)) *row = (Linear){row->variables, row->weights, 0, -INFINITY, INFINITY};
    return SCIP_OKAY;
}

void linear_free(SCIP *scip, Linear *row) {
    SCIPfreeBufferArray(scip, &row->weights);
    SCIPfreeBufferArray(scip, &row->variables);
}

double linear_slack(SCIP *scip, const Linear *row, double side) {
    SCIP_PARAM *by_largest = SCIPgetParam(scip, "constraints/linear/checkrelmaxabs");
    double size = isfinite(side) ? fmax(1, fabs(side)) : 0;
    if (by_largest && SCIPparamGetBool(by_largest) && SCIPisZero(scip, side))
        for (int at = 0; at < row->count; at++) size = fmax(size, fabs(row->weights[at]));
    return SUM_OVER_SIDE * SCIPfeastol(scip) * size;
}

SCIP_RETCODE polynomial_add_linear(SCIP *scip, Polynomial *sum, const Linear *row) {
    for (int at = 0; at < row->count; at++)
        SCIP_CALL(polynomial_add_variable(scip, sum, row->variables[at], row->weights[at]));
    return SCIP_OKAY;
}
