// lowbound as a plugin of SCIP, for models with products of binary or small integer variables. docs/scip.md describes it.
#ifndef SCIP_LOWBOUND_H
#define SCIP_LOWBOUND_H

#include <scip/scip.h>

#ifdef __cplusplus
extern "C" {
#endif

// Adds a relaxator, a presolver, a branching rule, a separator and a table of statistics, all called "lowbound", and
// their parameters under relaxing/lowbound/. Call it once, before solving.
SCIP_RETCODE SCIPincludeLowbound(SCIP *scip);

#ifdef __cplusplus
}
#endif

#endif
