// Gives SCIP's LP the row that says that lowbound's linear underestimate stays below the cutoff.
#ifndef CUT_H
#define CUT_H

#include "search.h"

// The separator's work at the focus node.
SCIP_RETCODE separate_node(SCIP *scip, Search *search, SCIP_SEPA *separator, bool allows_local, SCIP_RESULT *result);

#endif
