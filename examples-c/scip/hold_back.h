// Keeps SCIP from work that does not pay on a dense model. No parameter stays changed once presolving has ended, so
// whatever the user sets between solves is the user's.
#ifndef HOLD_BACK_H
#define HOLD_BACK_H

#include <scip/scip.h>
#include <stdbool.h>

// All zeros holds nothing.
typedef struct {
    // The parameters that are at 0 in place of their defaults, or null.
    SCIP_PARAM *probing, *presolving;
    // Maps each heuristic that is held back to its own timing.
    SCIP_HASHMAP *timings;
} HeldBack;

// Turns off probing, or all presolving, unless the user has fixed or changed that parameter.
SCIP_RETCODE hold_back_presolving(SCIP *scip, HeldBack *held, bool is_all);
SCIP_RETCODE release_presolving(SCIP *scip, HeldBack *held);

typedef enum { NO_HEURISTICS, COPYING_HEURISTICS, ALL_HEURISTICS } Heuristics;

// Stops those heuristics, unless the user has fixed or changed their frequency. It releases every other.
SCIP_RETCODE hold_back_heuristics(SCIP *scip, HeldBack *held, Heuristics which);

#endif
