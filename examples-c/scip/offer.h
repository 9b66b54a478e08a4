// Makes SCIP solutions of the model's assignments.
//
// They are solutions of the transformed problem. SCIP checks one of the original problem against that problem alone,
// so it would pass by every constraint and bound that the host has added since.
#ifndef OFFER_H
#define OFFER_H

#include "translation.h"

// Gives the variables outside the model the values that their definitions or costs suggest. SCIP checks the result.
SCIP_RETCODE offer_as_it_is(SCIP *scip, const Translation *translation, const int32_t *assignment);

// Has a copy of SCIP choose the other variables. This takes at least the time of presolving that copy.
SCIP_RETCODE offer_completed(SCIP *scip, const Translation *translation, const int32_t *assignment);

#endif
