// What lowbound does at one of SCIP's nodes: bound it, offer a solution, fix variables and perhaps spare the LP.
#include <float.h>

#include "conflicts.h"
#include "domains.h"
#include "offer.h"
#include "search.h"

// A dense model has this many products for each row, and for each value of a variable past its first.
static const int DENSE_PRODUCTS = 4;
// lowbound leads at a node if it closes this much of the gap that SCIP's own bound leaves.
static const double LEAD = 0.9;
// A total this near the incumbent's is no better: the share that the library's own search allows, but under one unit.
static const double RELATIVE_MARGIN = 1e-12, MOST_MARGIN = 0.25;

// Under rows the first relaxation gains slowly past this, and the tree goes on from its state.
static const char ROUGH_TOLERANCE[] = "0.005";

void step_aside(SCIP *scip, Search *search, const char *reason) {
    if (search->bounder) SCIPwarningMessage(scip, "lowbound steps aside: %s\n", reason);
    lowbound_bounder_free(search->bounder);
    search->bounder = NULL;
    search->leads = false;
}

SCIP_RETCODE give_up(SCIP *scip, Search *search) {
    char message[SCIP_MAXSTRLEN] = "";
    lowbound_bounder_message(search->bounder, message, sizeof message);
    step_aside(scip, search, message);
    return SCIP_OKAY;
}

bool is_dense(const Search *search) {
    const Translation *translation = &search->translation;
    const int choices = translation->starts[translation->size] - translation->size;
    return translation->is_complete && translation->row_products == 0 &&
           translation->products / DENSE_PRODUCTS >= choices + translation->rows;
}

static bool is_presolving(SCIP *scip) { return SCIPgetStage(scip) != SCIP_STAGE_SOLVING; }

double cutoff_of(SCIP *scip, const Search *search) {
    double upper = SCIPgetUpperbound(scip), total;
    // Until the search starts, the best assignment is kept back and stands in for the incumbent.
    if (is_presolving(scip) && lowbound_bounder_best_cost(search->bounder, &total) == LOWBOUND_OK)
        upper = fmin(upper, to_scip(scip, search, total));
    const double size = fabs(SCIPretransformObj(scip, upper));
    return from_scip(scip, search, upper) - fmin(fmax(SCIPepsilon(scip), RELATIVE_MARGIN * size), MOST_MARGIN);
}

SCIP_RETCODE begin_visit(SCIP *scip, Search *search, double host_bound, uint8_t *is_granted) {
    const double share = is_dense(search) ? INFINITY : search->settings->time_share;
    *is_granted = false;
    OR_STEP_ASIDE(lowbound_bounder_begin_visit(search->bounder, share, host_bound, is_granted));
    return SCIP_OKAY;
}

static SCIP_RETCODE enter(SCIP *scip, Search *search, const Bequest *inherited) {
    const Translation *translation = &search->translation;
    read_domains(scip, translation, AT_NODE, search->domains);
    const size_t values = (size_t)translation->starts[translation->size];
    OR_STEP_ASIDE(lowbound_bounder_set_domains(search->bounder, search->domains, values));
    if (inherited) OR_STEP_ASIDE(lowbound_bounder_restore(search->bounder, inherited->warm_start));
    return SCIP_OKAY;
}

static bool has_better_assignment(SCIP *scip, const Search *search, double *total) {
    return lowbound_bounder_best_cost(search->bounder, total) == LOWBOUND_OK && *total < cutoff_of(scip, search);
}

static SCIP_RETCODE offer_best(SCIP *scip, Search *search) {
    Translation *translation = &search->translation;
    double total;
    if (!search->settings->offers || is_presolving(scip) || !has_better_assignment(scip, search, &total))
        return SCIP_OKAY;
    OR_STEP_ASIDE(lowbound_bounder_best_assignment(search->bounder, search->assignment, (size_t)translation->size));
    SCIP_CALL(offer_as_it_is(scip, translation, search->assignment));
    if (total < cutoff_of(scip, search) && total < search->completed) {
        search->completed = total;
        SCIP_CALL(offer_completed(scip, translation, search->assignment));
        // A constraint handler can reject solutions without having any constraint to show.
        if (total < cutoff_of(scip, search)) translation->is_complete = false;
    }
    return SCIP_OKAY;
}

static SCIP_RETCODE round_and_offer(SCIP *scip, Search *search) {
    if (!search->settings->offers) return SCIP_OKAY;
    OR_STEP_ASIDE(lowbound_bounder_round(search->bounder));
    return offer_best(scip, search);
}

// Bounds and rounds thoroughly, as calls with no cutoff do.
static SCIP_RETCODE survey(SCIP *scip, Search *search) {
    lowbound_outcome outcome;
    // The budget judges a run by the gap that it closes, so there must be one.
    OR_STEP_ASIDE(lowbound_bounder_set_cutoff(search->bounder, DBL_MAX));
    SCIP_CALL(round_and_offer(scip, search));
    OR_STEP_ASIDE(lowbound_bounder_set_cutoff(search->bounder, INFINITY));
    if (search->translation.rows > 0) lowbound_bounder_set_option(search->bounder, "tolerance", ROUGH_TOLERANCE);
    OR_STEP_ASIDE(lowbound_bounder_run(search->bounder, &outcome));
    lowbound_bounder_set_option(search->bounder, "tolerance", "default");
    SCIP_CALL(settings_apply(search->settings, search->bounder));
    return round_and_offer(scip, search);
}

static SCIP_RETCODE bound_and_round(SCIP *scip, Search *search) {
    lowbound_outcome outcome;
    if (search->visits++ == 0) SCIP_CALL(survey(scip, search));
    SCIP_CALL(offer_best(scip, search));
    OR_STEP_ASIDE(lowbound_bounder_set_cutoff(search->bounder, cutoff_of(scip, search)));
    OR_STEP_ASIDE(lowbound_bounder_run(search->bounder, &outcome));
    if (outcome != LOWBOUND_OUTCOME_PRUNED) SCIP_CALL(round_and_offer(scip, search));
    OR_STEP_ASIDE(lowbound_bounder_set_cutoff(search->bounder, cutoff_of(scip, search)));
    return SCIP_OKAY;
}

// SCIP's domains have no holes, so only the values at their ends can go.
static SCIP_RETCODE tighten(SCIP *scip, const Search *search, int place, bool is_upper, double cutoff,
                            SCIP_RESULT *result) {
    const Translation *translation = &search->translation;
    const int start = translation->starts[place], count = values_of(translation, place), step = is_upper ? -1 : 1;
    SCIP_VAR *variable = SCIPvarGetTransVar(translation->variables[place]);
    bool has_lost = false;
    int value = is_upper ? count - 1 : 0;
    for (; value >= 0 && value < count; value += step) {
        if (search->domains[start + value] && search->value_bounds[start + value] < cutoff) break;
        has_lost |= search->domains[start + value];
    }
    if (!has_lost || !variable || SCIPvarGetStatus(SCIPvarGetProbvar(variable)) == SCIP_VARSTATUS_MULTAGGR)
        return SCIP_OKAY;
    const double bound = translation->lowest[place] + value;
    SCIP_Bool is_infeasible, is_tightened;
    SCIP_CALL(is_upper ? SCIPtightenVarUb(scip, variable, bound, TRUE, &is_infeasible, &is_tightened)
                       : SCIPtightenVarLb(scip, variable, bound, TRUE, &is_infeasible, &is_tightened));
    if (is_tightened) *result = SCIP_REDUCEDDOM;
    if (is_infeasible) *result = SCIP_CUTOFF;
    return SCIP_OKAY;
}

static SCIP_RETCODE fix_variables(SCIP *scip, Search *search, SCIP_RESULT *result) {
    const double cutoff = cutoff_of(scip, search);
    for (int at = 0; at < 2 * search->translation.size && *result != SCIP_CUTOFF; at++)
        SCIP_CALL(tighten(scip, search, at / 2, at % 2, cutoff, result));
    return SCIP_OKAY;
}

// No bound of ours can close a node that holds an assignment which beats the cutoff only in the relaxed model.
static bool leads(SCIP *scip, const Search *search, double host_bound, double estimate) {
    double total;
    return !has_better_assignment(scip, search, &total) &&
           (is_dense(search) || estimate - host_bound >= LEAD * (cutoff_of(scip, search) - host_bound));
}

static SCIP_RETCODE examine(SCIP *scip, Search *search, double host_bound, double *lower_bound, SCIP_RESULT *result) {
    const size_t values = (size_t)search->translation.starts[search->translation.size];
    double bound, estimate;
    SCIP_CALL(bound_and_round(scip, search));
    OR_STEP_ASIDE(lowbound_bounder_bound(search->bounder, &bound));
    if (bound < cutoff_of(scip, search)) {
        OR_STEP_ASIDE(lowbound_bounder_value_bounds(search->bounder, search->value_bounds, values));
        OR_STEP_ASIDE(lowbound_bounder_bound(search->bounder, &bound));
    }
    OR_STEP_ASIDE(lowbound_bounder_estimate(search->bounder, &estimate));
    *lower_bound = to_scip(scip, search, bound);
    *result = bound >= cutoff_of(scip, search) ? SCIP_CUTOFF : SCIP_SUCCESS;
    if (*result == SCIP_CUTOFF) return give_conflict(scip, search);
    search->leads = leads(scip, search, host_bound, fmax(estimate, bound));
    return search->settings->fixes && SCIPallowWeakDualReds(scip) ? fix_variables(scip, search, result) : SCIP_OKAY;
}

SCIP_RETCODE visit_problem(SCIP *scip, Search *search, bool *is_closed) {
    double bound;
    *is_closed = false;
    search->extra = least_extra(scip, &search->translation, AT_NODE);
    if (!isfinite(search->extra)) return SCIP_OKAY;
    SCIP_CALL(enter(scip, search, NULL));
    SCIP_CALL(bound_and_round(scip, search));
    OR_STEP_ASIDE(lowbound_bounder_bound(search->bounder, &bound));
    *is_closed = bound >= cutoff_of(scip, search);
    return SCIP_OKAY;
}

SCIP_RETCODE visit_node(SCIP *scip, Search *search, double *lower_bound, SCIP_RESULT *result) {
    // SCIP asks again after each round of propagation. Only a better incumbent makes that worth a run.
    if (search->visited == SCIPgetNTotalNodes(scip) && search->primal_bound == SCIPgetUpperbound(scip))
        return SCIP_OKAY;
    search->leads = false;
    search->extra = least_extra(scip, &search->translation, AT_NODE);
    if (!isfinite(search->extra)) return SCIP_OKAY;

    SCIP_NODE *node = SCIPgetFocusNode(scip);
    const Bequest *inherited = heritage_find(&search->heritage, node);
    const double lp_bound = inherited ? inherited->lp_bound : -SCIPinfinity(scip);
    const double host_bound =
        fmax(search->translation.least, from_scip(scip, search, fmax(lp_bound, SCIPgetPseudoObjval(scip))));
    uint8_t is_granted;
    SCIP_CALL(begin_visit(scip, search, host_bound, &is_granted));
    if (!is_granted) return SCIP_OKAY;

    SCIP_CALL(prepare_conflict(scip, search));
    SCIP_CALL(enter(scip, search, inherited));
    SCIP_CALL(examine(scip, search, host_bound, lower_bound, result));
    if (*result != SCIP_CUTOFF) SCIP_CALL(heritage_keep(&search->heritage, node, search->bounder, lp_bound));
    if (search->leads && search->settings->skips_lp) SCIPsetFocusnodeLP(scip, FALSE);
    search->visited = SCIPgetNTotalNodes(scip);
    search->primal_bound = SCIPgetUpperbound(scip);
    OR_STEP_ASIDE(lowbound_bounder_end_visit(search->bounder));
    return SCIP_OKAY;
}
