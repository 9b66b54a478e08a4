// The kinds of SCIP's original variables and constraints that the plugin tells apart.
#ifndef KINDS_H
#define KINDS_H

#include <scip/scip.h>
#include <stdbool.h>
#include <string.h>

// An integer with more values is relaxed. A product of two takes a table with the square of this many entries, and
// wider ranges suit SCIP's own relaxations better.
enum { MOST_VALUES = 32 };

// A weakly implied integer can be fractional in a solution.
static inline bool is_integer(SCIP_VAR *variable) {
    return SCIPvarGetType(variable) != SCIP_VARTYPE_CONTINUOUS ||
           SCIPvarGetImplType(variable) == SCIP_IMPLINTTYPE_STRONG;
}

static inline bool is_binary(SCIP_VAR *variable) {
    return is_integer(variable) && SCIPvarGetLbOriginal(variable) >= 0 && SCIPvarGetUbOriginal(variable) <= 1;
}

// Whether it can be a variable of the model.
static inline bool is_discrete(SCIP_VAR *variable) {
    return is_integer(variable) && SCIPvarGetUbOriginal(variable) - SCIPvarGetLbOriginal(variable) < MOST_VALUES;
}

// Whether every solution must meet the constraint as it stands.
static inline bool is_binding(SCIP_CONS *constraint) {
    return SCIPconsIsChecked(constraint) && !SCIPconsIsModifiable(constraint) && !SCIPconsIsLocal(constraint);
}

static inline bool has_handler(SCIP_CONS *constraint, const char *name) {
    return strcmp(SCIPconshdlrGetName(SCIPconsGetHdlr(constraint)), name) == 0;
}

#endif
