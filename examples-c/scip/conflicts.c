#include "conflicts.h"

#include <scip/cons_bounddisjunction.h>
#include <string.h>

#include "domains.h"

// The pause doubles after each explanation in vain. At this length they add about 3% to the time of the prunes.
enum { LONGEST_PAUSE = 64 };

// One of these bounds holds in each solution that beats the incumbent. Each is the opposite of one of the node's.
typedef struct {
    SCIP_VAR **variables;
    SCIP_BOUNDTYPE *types;
    double *bounds;
    int count;
    // A clause that keeps every branching could prune only this node.
    bool frees_a_branching;
} Clause;

SCIP_RETCODE prepare_conflict(SCIP *scip, Search *search) {
    Learning *learning = &search->learning;
    const size_t values = (size_t)search->translation.starts[search->translation.size];
    // The cutoff must not rest on the node's bounds on the extras, which the bounder does not see.
    learning->is_prepared = search->settings->gives_conflicts && learning->pause_left == 0 &&
                            SCIPisConflictAnalysisApplicable(scip) && SCIPallowWeakDualReds(scip) &&
                            search->extra == least_extra(scip, &search->translation, EVERYWHERE);
    if (!learning->is_prepared) return SCIP_OKAY;
    read_domains(scip, &search->translation, EVERYWHERE, search->reason);
    if (learning->has_pushed && memcmp(search->reason, search->global_domains, values) == 0) return SCIP_OKAY;
    memcpy(search->global_domains, search->reason, values);
    if (learning->has_pushed) OR_STEP_ASIDE(lowbound_bounder_pop(search->bounder));
    OR_STEP_ASIDE(lowbound_bounder_set_domains(search->bounder, search->global_domains, values));
    OR_STEP_ASIDE(lowbound_bounder_push(search->bounder));
    learning->has_pushed = true;
    return SCIP_OKAY;
}

// Whether the explanation covers each of these values that SCIP allows anywhere.
static bool covers(const Search *search, int place, int first, int last) {
    const int start = search->translation.starts[place];
    for (int at = start + first; at <= start + last; at++)
        if (search->global_domains[at] && !search->reason[at]) return false;
    return true;
}

static void note_bound(Clause *clause, SCIP_VAR *variable, bool is_upper, bool is_needed) {
    const SCIP_BOUNDTYPE own = is_upper ? SCIP_BOUNDTYPE_UPPER : SCIP_BOUNDTYPE_LOWER;
    const SCIP_BOUNDTYPE opposite = is_upper ? SCIP_BOUNDTYPE_LOWER : SCIP_BOUNDTYPE_UPPER;
    const double bound = is_upper ? SCIPvarGetUbLocal(variable) : SCIPvarGetLbLocal(variable);
    if (is_upper ? bound >= SCIPvarGetUbGlobal(variable) : bound <= SCIPvarGetLbGlobal(variable)) return;
    if (!is_needed) {
        SCIP_BDCHGINFO *change = SCIPvarGetBdchgInfo(variable, own, NULL, FALSE);
        clause->frees_a_branching |= change && SCIPbdchginfoGetChgtype(change) == SCIP_BOUNDCHGTYPE_BRANCHING;
        return;
    }
    // Presolving can tie several of the model's variables to one.
    for (int at = 0; at < clause->count; at++)
        if (clause->variables[at] == variable && clause->types[at] == opposite) return;
    clause->variables[clause->count] = variable;
    clause->types[clause->count] = opposite;
    clause->bounds[clause->count++] = is_upper ? bound + 1 : bound - 1;
}

// False if the prune rests on a variable that is no one variable of SCIP's, such as a multi-aggregated one.
static bool find_clause(SCIP *scip, const Search *search, Clause *clause) {
    for (int at = 0; at < search->translation.size; at++) {
        const int top = values_of(&search->translation, at) - 1;
        Image image;
        if (!find_image(scip, &search->translation, at, &image)) {
            if (covers(search, at, 0, top)) continue;
            return false;
        }
        if (!covers(search, at, image.first, image.last)) return false;
        note_bound(clause, image.variable, image.scale < 0, !covers(search, at, 0, image.first - 1));
        note_bound(clause, image.variable, image.scale > 0, !covers(search, at, image.last + 1, top));
    }
    return true;
}

static SCIP_RETCODE hand_over(SCIP *scip, const Clause *clause, bool *is_learnt) {
    const bool uses_cutoff = !SCIPisInfinity(scip, SCIPgetUpperbound(scip));
    SCIP_Bool has_constraint;
    SCIP_CALL(SCIPinitConflictAnalysis(scip, SCIP_CONFTYPE_PROPAGATION, uses_cutoff));
    for (int at = 0; at < clause->count; at++)
        SCIP_CALL(clause->types[at] == SCIP_BOUNDTYPE_UPPER ? SCIPaddConflictLb(scip, clause->variables[at], NULL)
                                                            : SCIPaddConflictUb(scip, clause->variables[at], NULL));
    SCIP_CALL(SCIPanalyzeConflict(scip, 0, &has_constraint));
    *is_learnt = has_constraint;
    if (has_constraint || !clause->frees_a_branching || clause->count == 0) return SCIP_OKAY;
    if (!SCIPfindConshdlr(scip, "bounddisjunction")) return SCIP_OKAY;
    // SCIP assumes that some constraint already says this, so it keeps nothing if it can resolve none of the bounds.
    // Like its own conflicts, this one only propagates, and ages out.
    SCIP_CONS *constraint;
    SCIP_CALL(SCIPcreateConsBounddisjunction(scip, &constraint, "lowbound_conflict", clause->count, clause->variables,
                                             clause->types, clause->bounds, FALSE, FALSE, FALSE, FALSE, TRUE, FALSE,
                                             FALSE, TRUE, TRUE, FALSE));
    *is_learnt = true;
    return SCIPaddConflict(scip, NULL, &constraint, NULL, SCIP_CONFTYPE_PROPAGATION, uses_cutoff);
}

SCIP_RETCODE give_conflict(SCIP *scip, Search *search) {
    Learning *learning = &search->learning;
    const int size = search->translation.size;
    learning->pause_left -= learning->pause_left > 0;
    if (!learning->is_prepared) return SCIP_OKAY;
    OR_STEP_ASIDE(lowbound_bounder_explain(search->bounder, search->reason, (size_t)search->translation.starts[size]));

    Clause clause = {0};
    bool is_learnt = false;
    SCIP_CALL(SCIPallocBufferArray(scip, &clause.variables, 2 * size));
    SCIP_CALL(SCIPallocBufferArray(scip, &clause.types, 2 * size));
    SCIP_CALL(SCIPallocBufferArray(scip, &clause.bounds, 2 * size));
    if (find_clause(scip, search, &clause)) SCIP_CALL(hand_over(scip, &clause, &is_learnt));
    SCIPfreeBufferArray(scip, &clause.bounds);
    SCIPfreeBufferArray(scip, &clause.types);
    SCIPfreeBufferArray(scip, &clause.variables);

    search->counts.explanations++;
    search->counts.conflicts += is_learnt;
    learning->pause = is_learnt && clause.frees_a_branching ? 0 : MIN(MAX(2 * learning->pause, 1), LONGEST_PAUSE);
    learning->pause_left = learning->pause;
    return SCIP_OKAY;
}
