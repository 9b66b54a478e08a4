// Notices that the host has edited the transformed problem so that the original one no longer bounds it.
//
// New constraints and tighter bounds only remove solutions, so they are no such edits. Other costs are, and so is an
// edit to a constraint of the original problem.
#ifndef EDITS_H
#define EDITS_H

#include <scip/scip.h>
#include <stdbool.h>

// The transformed problem as it was. All zeros is an empty one.
typedef struct {
    // By the index of each variable, in the original objective's units.
    double *costs;
    int indices;
    uint64_t constraints_digest;
    int constraints;
} Baseline;

SCIP_RETCODE baseline_take_costs(SCIP *scip, Baseline *baseline);
SCIP_RETCODE baseline_take_constraints(SCIP *scip, Baseline *baseline);
void baseline_free(Baseline *baseline);

// Presolving edits both in ways that keep the optimum. So the costs must be taken again after it, and the constraints
// can be compared only before it.
bool has_other_costs(SCIP *scip, const Baseline *baseline);
SCIP_RETCODE has_other_constraints(SCIP *scip, const Baseline *baseline, bool *differs);

#endif
