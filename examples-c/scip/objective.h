// Finds the quadratic objective that SCIP holds as a linear one on helper variables.
#ifndef OBJECTIVE_H
#define OBJECTIVE_H

#include <stdbool.h>

#include "products.h"

// A nonlinear constraint, which reaches `side` when `variable` is at its best, and has it with this `coefficient`.
typedef struct {
    SCIP_CONS *constraint;
    SCIP_VAR *variable;
    double coefficient, side;
} Definition;

typedef struct {
    // At every feasible point, SCIP's objective is at least this: without its offset, and negated if it maximises.
    Polynomial sum;
    Products products;
    Definition *definitions;
    int count, capacity;
    // For each variable: whether its cost has moved to those that define it.
    bool *is_replaced;
    // Whether `sum` has only the range of some part of a definition.
    bool is_relaxed;
} Objective;

SCIP_RETCODE objective_find(SCIP *scip, Objective *objective);
void objective_free(SCIP *scip, Objective *objective);

// Gives the defined variables their values, from those of the others.
SCIP_RETCODE objective_fill_in(SCIP *scip, const Objective *objective, SCIP_SOL *solution);

#endif
