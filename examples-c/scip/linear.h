// Reads any of SCIP's kinds of linear constraint.
#ifndef LINEAR_H
#define LINEAR_H

#include <stdbool.h>

#include "polynomial.h"

// SCIP's tolerance is relative to the sum too, which can pass the side by that tolerance, at most a thousandth.
#define SUM_OVER_SIDE 1.002

// The sides can be INFINITY and -INFINITY.
typedef struct {
    SCIP_VAR **variables;
    double *weights;
    int count;
    double low, high;
} Linear;

bool is_linear_constraint(SCIP_CONS *constraint);

// One that its handler does not show has no terms and no sides.
SCIP_RETCODE linear_read(SCIP *scip, SCIP_CONS *constraint, Linear *row);
void linear_free(SCIP *scip, Linear *row);

// How far SCIP lets the sum pass one of the row's sides.
double linear_slack(SCIP *scip, const Linear *row, double side);

SCIP_RETCODE polynomial_add_linear(SCIP *scip, Polynomial *sum, const Linear *row);

#endif
