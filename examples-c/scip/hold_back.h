// Turns off SCIP's probing and its heuristics that solve copies. On a dense model they take most of its time.
#ifndef HOLD_BACK_H
#define HOLD_BACK_H

#include <scip/scip.h>

// The parameters that were changed. All zeros is an empty one.
typedef struct {
    SCIP_PARAM **parameters;
    int count;
} HeldBack;

// It leaves alone every parameter that the user has fixed or changed.
SCIP_RETCODE hold_back(SCIP *scip, HeldBack *held);

// Puts back their defaults.
SCIP_RETCODE hold_back_no_more(SCIP *scip, HeldBack *held);

#endif
