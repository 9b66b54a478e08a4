// What visited nodes hand down, whatever the order in which SCIP takes their descendants.
#ifndef HERITAGE_H
#define HERITAGE_H

#include <scip/scip.h>

#include "lowbound.h"

typedef struct {
    // The node's number, or 0 in a free slot.
    SCIP_Longint node;
    lowbound_snapshot *warm_start;
    // The value of the last LP at the node or above it, in SCIP's transformed objective.
    double lp_bound;
} Bequest;

// A later node takes the slot of an old one, whose descendants then start from another. All zeros is an empty one.
typedef struct {
    Bequest *slots;
    int count;
} Heritage;

// That of the nearest node, from `node` up, that still has one. Else null.
Bequest *heritage_find(const Heritage *heritage, SCIP_NODE *node);

// Keeps the bounder's warm start for the node, if memory allows.
SCIP_RETCODE heritage_keep(Heritage *heritage, SCIP_NODE *node, lowbound_bounder *bounder, double lp_bound);

void heritage_clear(Heritage *heritage);

#endif
