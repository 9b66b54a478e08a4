// Tells SCIP which of a node's bounds a prune rests on, so that it can learn a clause.
#ifndef CONFLICTS_H
#define CONFLICTS_H

#include "search.h"

// It comes before the bounder enters the focus node, since an explanation frees only what has gone after a push.
SCIP_RETCODE prepare_conflict(SCIP *scip, Search *search);

// It comes once the bounder has pruned that node.
SCIP_RETCODE give_conflict(SCIP *scip, Search *search);

#endif
