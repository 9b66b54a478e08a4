// Finds the quadratic objective that SCIP holds as a linear one on helper variables.
#ifndef OBJECTIVE_H
#define OBJECTIVE_H

#include <stdbool.h>

#include "polynomial.h"

// An `and` constraint, whose resultant is a product. Or a nonlinear constraint, which reaches `side` when `variable`
// is at its best, and has it with this `coefficient`.
typedef struct {
    SCIP_CONS *constraint;
    SCIP_VAR *variable;
    double coefficient, side;
} Definition;

typedef struct {
    // At every feasible point, SCIP's objective is at least this: without its offset, and negated if it maximises.
    Polynomial sum;
    // The `and` constraints come first.
    Definition *definitions;
    int count, capacity;
    // For each variable: whether its cost has moved to those that define it.
    bool *is_replaced;
    // The constraints that `sum` says all of.
    int expressed;
} Objective;

SCIP_RETCODE objective_find(SCIP *scip, Objective *objective);
void objective_free(SCIP *scip, Objective *objective);

// Gives the defined variables their values, from those of the others.
SCIP_RETCODE objective_fill_in(SCIP *scip, const Objective *objective, SCIP_SOL *solution);

// Of an `and` constraint.
double product_of_operands(SCIP *scip, SCIP_CONS *constraint, SCIP_SOL *solution);

bool is_binary(SCIP_VAR *variable);

// Whether every solution must meet the constraint as it stands.
bool is_binding(SCIP_CONS *constraint);

bool has_handler(SCIP_CONS *constraint, const char *name);

#endif
