// The plugin's state for one transformed problem, through all its restarts.
#ifndef SEARCH_H
#define SEARCH_H

#include "heritage.h"
#include "settings.h"
#include "translation.h"

// Which prunes get an explanation. All zeros suits a new bounder.
typedef struct {
    // Whether the bounder has the global domains on its stack, and whether this visit's prune is to be explained.
    bool has_pushed, is_prepared;
    // The prunes to pass over after the last explanation, and how many of those are still to come.
    int pause, pause_left;
} Learning;

// For SCIP's statistics.
typedef struct {
    SCIP_Longint explanations, conflicts, underestimates, cuts;
} Counts;

typedef struct {
    const Settings *settings;
    Translation translation;
    // Null once the plugin has stepped aside.
    lowbound_bounder *bounder;
    // That of the settings which the bounder has.
    int revision;
    Heritage heritage;
    SCIP_Longint visits;
    // The lowest total that a copy of SCIP was asked to complete.
    double completed;
    Learning learning;
    Counts counts;

    // Of the last visit: SCIP's count of nodes and its primal bound, the least that the extras cost there, and whether
    // lowbound was far enough ahead to choose the branch.
    SCIP_Longint visited;
    double primal_bound, extra;
    bool leads;
    // Of the last underestimate: SCIP's count of nodes, and the constant that goes with `terms`.
    SCIP_Longint underestimated;
    double constant;

    // One entry for each of the model's variables.
    int32_t *assignment;
    double *scores;
    // One for each of their values.
    uint8_t *domains, *global_domains, *reason;
    double *value_bounds, *weights, *terms;
} Search;

// Leaves the rest of the search to SCIP.
void step_aside(SCIP *scip, Search *search, const char *reason);

// The same, with the reason that the bounder gives.
SCIP_RETCODE give_up(SCIP *scip, Search *search);

// Leaves the function if the library fails, which short of a bug means that memory ran out.
#define OR_STEP_ASIDE(call) \
    if ((call) != LOWBOUND_OK) return give_up(scip, search)

// Whether the model is all of the problem, and SCIP's LP, with a column for each product, is no rival on it.
bool is_dense(const Search *search);

// The total that the model's assignments must stay below to matter, at the node that is being visited.
double cutoff_of(SCIP *scip, const Search *search);

// Asks the bounder's budget for time, given SCIP's own bound as a total of the model.
SCIP_RETCODE begin_visit(SCIP *scip, Search *search, double host_bound, uint8_t *is_granted);

// The presolver's work: bounds and rounds the root, and tells whether that has closed it. SCIP gets nothing yet, since
// its user may still add constraints, or count the solutions.
SCIP_RETCODE visit_problem(SCIP *scip, Search *search, bool *is_closed);

// The relaxator's work at the focus node.
SCIP_RETCODE visit_node(SCIP *scip, Search *search, double *lower_bound, SCIP_RESULT *result);

// The branching rule's.
SCIP_RETCODE branch_node(SCIP *scip, Search *search, SCIP_RESULT *result);

// Between the totals of the model and SCIP's transformed objective, at the node that is being visited.
static inline double to_scip(SCIP *scip, const Search *search, double total) {
    if (isinf(total)) return copysign(SCIPinfinity(scip), total);
    return SCIPtransformObj(scip, SCIPgetObjsense(scip) * (total + search->extra) + SCIPgetOrigObjoffset(scip));
}

static inline double from_scip(SCIP *scip, const Search *search, double value) {
    if (SCIPisInfinity(scip, fabs(value))) return copysign(INFINITY, value);
    return SCIPgetObjsense(scip) * (SCIPretransformObj(scip, value) - SCIPgetOrigObjoffset(scip)) - search->extra;
}

#endif
