// Keeps SCIP from work that does not pay on a dense model, and from one step that is unsafe. No parameter stays changed
// once presolving has ended, so whatever the user sets between solves is the user's.
#ifndef HOLD_BACK_H
#define HOLD_BACK_H

#include <scip/scip.h>
#include <stdbool.h>

// All zeros holds nothing.
typedef struct {
    // The parameters that are at 0 in place of their defaults, or null.
    SCIP_PARAM *probing, *presolving;
    // Whether misc/transorigsols is off in place of on.
    bool transfer;
    // Maps each heuristic that is held back to its own timing.
    SCIP_HASHMAP *timings;
} HeldBack;

// Turns off probing, or all presolving, unless the user has fixed or changed that parameter.
SCIP_RETCODE hold_back_presolving(SCIP *scip, HeldBack *held, bool is_all);
SCIP_RETCODE release_presolving(SCIP *scip, HeldBack *held);

// A presolver that proves the incumbent optimal may first delete the constraint that proved it. SCIP 10 still transfers
// its solutions to what is left, with 0 for its own variables, and can accept one at a total that it does not have.
// So there is no transfer once presolving has settled the problem, whatever the user has set. It could gain nothing.
SCIP_RETCODE hold_back_transfer(SCIP *scip, HeldBack *held);
SCIP_RETCODE release_transfer(SCIP *scip, HeldBack *held);

typedef enum { NO_HEURISTICS, COPYING_HEURISTICS, ALL_HEURISTICS } Heuristics;

// Stops those heuristics, unless the user has fixed or changed their frequency. It releases every other.
SCIP_RETCODE hold_back_heuristics(SCIP *scip, HeldBack *held, Heuristics which);

#endif
