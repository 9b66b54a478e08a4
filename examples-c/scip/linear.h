// Reads any of SCIP's kinds of linear constraint.
#ifndef LINEAR_H
#define LINEAR_H

#include <scip/scip.h>
#include <stdbool.h>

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

#endif
