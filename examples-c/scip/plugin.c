// The callbacks and parameters through which SCIP sees the plugin.
#include "cut.h"
#include "edits.h"
#include "hold_back.h"
#include "scip_lowbound.h"
#include "search.h"

#define NAME "lowbound"

// The relaxator comes before the LP, and the presolver and the branching rule before SCIP's own.
enum { RELAXATOR_PRIORITY = 1, FIRST_PRIORITY = 100000000, EVERY_DEPTH = 1, ANY_DEPTH = -1 };
// The cut costs more than a node, so by default only the root gets one. The table follows that of the relaxators.
enum { SEPARATOR_PRIORITY = 1, ROOT_ONLY = 0, TABLE_POSITION = 18100 };

struct SCIP_RelaxData {
    Settings settings;
    Search search;
    HeldBack held;
    Baseline baseline;
    // Those that are to be held back while the plugin is on.
    Heuristics unwanted;
    bool has_presolved;
};

static int32_t is_stopped(void *scip, double bound) {
    (void)bound;
    return (int32_t)SCIPisStopped(scip);
}

// In the other modes SCIP does not seek the optimum of the original problem, or not in doubles.
static bool is_plain_search(SCIP *scip) {
    SCIP_PARAM *counting = SCIPgetParam(scip, "constraints/countsols/active");
    return !(counting && SCIPparamGetBool(counting)) && SCIPgetNActivePricers(scip) == 0 &&
           SCIPgetNActiveBenders(scip) == 0 && !SCIPisReoptEnabled(scip) && !SCIPisExact(scip);
}

// Replaces the bounder by one with the options as they are now.
static SCIP_RETCODE make_bounder(SCIP *scip, Search *search) {
    Translation *translation = &search->translation;
    heritage_clear(&search->heritage);
    lowbound_bounder_free(search->bounder);
    search->bounder = NULL;
    search->revision = search->settings->revision;
    search->leads = false;
    search->learning = (Learning){0};
    if (translation->status != LOWBOUND_OK ||
        lowbound_bounder_new(translation->model, &search->bounder) != LOWBOUND_OK) {
        char message[SCIP_MAXSTRLEN] = "";
        lowbound_model_message(translation->model, message, sizeof message);
        SCIPwarningMessage(scip, "lowbound steps aside: %s\n", message);
        return SCIP_OKAY;
    }
    lowbound_bounder_set_stop_callback(search->bounder, is_stopped, scip);
    return settings_apply(search->settings, search->bounder);
}

static SCIP_RETCODE start(SCIP *scip, SCIP_RELAXDATA *data) {
    Search *search = &data->search;
    Translation *translation = &search->translation;
    SCIP_CALL(translation_make(scip, translation));
    if (translation->products + translation->row_products == 0 || !isfinite(translation->least)) return SCIP_OKAY;
    SCIP_CALL(make_bounder(scip, search));
    if (!search->bounder) return SCIP_OKAY;
    const int size = translation->size, values = translation->starts[size];
    SCIP_CALL(SCIPallocMemoryArray(scip, &search->assignment, size));
    SCIP_CALL(SCIPallocMemoryArray(scip, &search->scores, size));
    SCIP_CALL(SCIPallocMemoryArray(scip, &search->domains, values));
    SCIP_CALL(SCIPallocMemoryArray(scip, &search->global_domains, values));
    SCIP_CALL(SCIPallocMemoryArray(scip, &search->reason, values));
    SCIP_CALL(SCIPallocMemoryArray(scip, &search->terms, values));
    SCIP_CALL(SCIPallocMemoryArray(scip, &search->value_bounds, values));
    SCIP_CALL(SCIPallocMemoryArray(scip, &search->weights, values));
    SCIPverbMessage(scip, SCIP_VERBLEVEL_HIGH, NULL,
                    "lowbound: %d binary variables, %d integers, %d products, %d rows with %d products%s\n",
                    size - translation->integers, translation->integers, translation->products, translation->rows,
                    translation->row_products, translation->is_complete ? "" : "; the rest is relaxed");
    SCIP_CALL(baseline_take_constraints(scip, &data->baseline));
    return baseline_take_costs(scip, &data->baseline);
}

static bool is_on(SCIP *scip) { return SCIPrelaxGetFreq(SCIPfindRelax(scip, NAME)) >= 0 && is_plain_search(scip); }

// The host can set parameters and edit the problem whenever SCIP has returned to it, and from its own plugins.
static SCIP_RETCODE catch_up(SCIP *scip, SCIP_RELAXDATA *data, bool compares_costs) {
    Search *search = &data->search;
    if (search->bounder && compares_costs && has_other_costs(scip, &data->baseline))
        step_aside(scip, search, "the objective was changed after the transformation");
    const bool has_rows = search->translation.rows > 0 || search->translation.objective.products.has_linearised;
    if (has_rows && SCIPfeastol(scip) > search->translation.tolerance)
        step_aside(scip, search, "numerics/feastol was raised after the transformation");
    if (search->bounder && search->revision != data->settings.revision) SCIP_CALL(make_bounder(scip, search));
    const bool holds = search->bounder && data->settings.goes_first && is_on(scip);
    return hold_back_heuristics(scip, &data->held, holds ? data->unwanted : NO_HEURISTICS);
}

static SCIP_DECL_RELAXINIT(on_init) {
    SCIP_RELAXDATA *data = SCIPrelaxGetData(relax);
    data->search = (Search){.settings = &data->settings, .completed = INFINITY};
    data->unwanted = NO_HEURISTICS;
    data->has_presolved = false;
    return is_on(scip) ? start(scip, data) : SCIP_OKAY;
}

// It comes just after the transfer of solutions, even if presolving has left nothing to search.
static SCIP_DECL_RELAXINITSOL(on_initsol) {
    SCIP_RELAXDATA *data = SCIPrelaxGetData(relax);
    SCIP_CALL(release_transfer(scip, &data->held));
    return catch_up(scip, data, true);
}

// A restart numbers its nodes from 1 again.
static SCIP_DECL_RELAXEXITSOL(on_exitsol) {
    (void)scip;
    heritage_clear(&SCIPrelaxGetData(relax)->search.heritage);
    return SCIP_OKAY;
}

static SCIP_DECL_RELAXEXIT(on_exit_problem) {
    SCIP_RELAXDATA *data = SCIPrelaxGetData(relax);
    Search *search = &data->search;
    SCIPfreeMemoryArrayNull(scip, &search->assignment);
    SCIPfreeMemoryArrayNull(scip, &search->scores);
    SCIPfreeMemoryArrayNull(scip, &search->domains);
    SCIPfreeMemoryArrayNull(scip, &search->global_domains);
    SCIPfreeMemoryArrayNull(scip, &search->reason);
    SCIPfreeMemoryArrayNull(scip, &search->terms);
    SCIPfreeMemoryArrayNull(scip, &search->value_bounds);
    SCIPfreeMemoryArrayNull(scip, &search->weights);
    lowbound_bounder_free(search->bounder);
    translation_free(scip, &search->translation);
    *search = (Search){0};
    baseline_free(&data->baseline);
    SCIP_CALL(release_presolving(scip, &data->held));
    SCIP_CALL(release_transfer(scip, &data->held));
    return hold_back_heuristics(scip, &data->held, NO_HEURISTICS);
}

static SCIP_DECL_RELAXFREE(on_free) {
    SCIP_RELAXDATA *data = SCIPrelaxGetData(relax);
    SCIPfreeMemory(scip, &data);
    return SCIP_OKAY;
}

static SCIP_RETCODE take_first_look(SCIP *scip, SCIP_RELAXDATA *data) {
    bool differs;
    SCIP_CALL(has_other_constraints(scip, &data->baseline, &differs));
    if (differs) step_aside(scip, &data->search, "a constraint was changed after the transformation");
    if (SCIPgetNConss(scip) > data->baseline.constraints) data->search.translation.is_complete = false;
    return SCIP_OKAY;
}

static bool may_go_first(SCIP *scip, SCIP_PRESOL *presol, const SCIP_RELAXDATA *data) {
    return data->search.bounder && data->settings.goes_first && is_on(scip) && is_dense(&data->search) &&
           !data->search.translation.has_blurred_row && SCIPpresolGetMaxrounds(presol) != 0 &&
           SCIPparamGetInt(SCIPgetParam(scip, "presolving/maxrounds")) != 0;
}

// It comes before each run, so after a restart too.
static SCIP_DECL_PRESOLINITPRE(before_presolving) {
    SCIP_RELAXDATA *data = (SCIP_RELAXDATA *)SCIPpresolGetData(presol);
    if (data->search.bounder && !data->has_presolved) SCIP_CALL(take_first_look(scip, data));
    data->has_presolved = true;
    SCIP_CALL(catch_up(scip, data, true));
    if (!may_go_first(scip, presol, data)) return SCIP_OKAY;
    bool is_closed = false;
    if (data->search.visits == 0) SCIP_CALL(visit_problem(scip, &data->search, &is_closed));
    data->unwanted = is_closed ? ALL_HEURISTICS : COPYING_HEURISTICS;
    SCIP_CALL(hold_back_presolving(scip, &data->held, is_closed));
    return catch_up(scip, data, false);
}

// The work is done before the rounds, since by then it is too late to spare them.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter"
static SCIP_DECL_PRESOLEXEC(in_presolving) {
    *result = SCIP_DIDNOTRUN;
    return SCIP_OKAY;
}
#pragma GCC diagnostic pop

static SCIP_DECL_PRESOLEXITPRE(after_presolving) {
    SCIP_RELAXDATA *data = (SCIP_RELAXDATA *)SCIPpresolGetData(presol);
    if (data->search.bounder) SCIP_CALL(baseline_take_costs(scip, &data->baseline));
    // Its fixings outlast the plugin if it has stepped aside.
    if (data->search.bounder || data->search.visits > 0) SCIP_CALL(hold_back_transfer(scip, &data->held));
    return release_presolving(scip, &data->held);
}

static SCIP_DECL_RELAXEXEC(on_node) {
    SCIP_RELAXDATA *data = SCIPrelaxGetData(relax);
    *result = SCIP_DIDNOTRUN;
    if (SCIPinProbing(scip)) return SCIP_OKAY;
    // If the root outlasts this visit, SCIP has refused the assignment that closed it.
    if (data->unwanted == ALL_HEURISTICS) data->unwanted = COPYING_HEURISTICS;
    // During the search, only a new variable can bring a new cost.
    const bool has_new_variables = data->search.bounder && SCIPgetNTotalVars(scip) > data->baseline.indices;
    SCIP_CALL(catch_up(scip, data, has_new_variables));
    if (has_new_variables) SCIP_CALL(baseline_take_costs(scip, &data->baseline));
    return data->search.bounder && is_on(scip) ? visit_node(scip, &data->search, lowerbound, result) : SCIP_OKAY;
}

// It serves for LP, external and pseudo candidates alike.
static SCIP_DECL_BRANCHEXECLP(on_branch) {
    (void)allowaddcons;
    SCIP_RELAXDATA *data = (SCIP_RELAXDATA *)SCIPbranchruleGetData(branchrule);
    Search *search = &data->search;
    *result = SCIP_DIDNOTRUN;
    // Once the relaxator is turned off, only this callback is left to notice.
    if (!search->bounder || !is_on(scip)) return hold_back_heuristics(scip, &data->held, NO_HEURISTICS);
    Bequest *bequest = heritage_find(&search->heritage, SCIPgetFocusNode(scip));
    if (bequest && bequest->node == SCIPnodeGetNumber(SCIPgetFocusNode(scip)) && SCIPhasCurrentNodeLP(scip) &&
        SCIPgetLPSolstat(scip) == SCIP_LPSOLSTAT_OPTIMAL)
        bequest->lp_bound = SCIPgetLPObjval(scip);
    return search->settings->branches ? branch_node(scip, search, result) : SCIP_OKAY;
}

static SCIP_DECL_SEPAEXECLP(on_separate) {
    (void)depth;
    Search *search = (Search *)SCIPsepaGetData(sepa);
    *result = SCIP_DIDNOTRUN;
    if (!search->bounder || !search->settings->gives_cut || !is_on(scip)) return SCIP_OKAY;
    return separate_node(scip, search, sepa, allowlocal, result);
}

static SCIP_DECL_TABLEOUTPUT(on_statistics) {
    const Counts *counts = (const Counts *)SCIPtableGetData(table);
    SCIPinfoMessage(scip, file, "lowbound           :      Tried      Given\n");
    SCIPinfoMessage(scip, file, "  conflicts        : %10lld %10lld\n", counts->explanations, counts->conflicts);
    SCIPinfoMessage(scip, file, "  cuts             : %10lld %10lld\n", counts->underestimates, counts->cuts);
    return SCIP_OKAY;
}

SCIP_RETCODE SCIPincludeLowbound(SCIP *scip) {
    SCIP_RELAXDATA *data;
    SCIP_RELAX *relax;
    SCIP_BRANCHRULE *rule;
    SCIP_SEPA *separator;
    SCIP_CALL(SCIPallocClearMemory(scip, &data));
    SCIP_CALL(SCIPincludeRelaxBasic(scip, &relax, NAME, "proved bounds for discrete quadratic programs",
                                    RELAXATOR_PRIORITY, EVERY_DEPTH, on_node, data));
    SCIP_CALL(SCIPsetRelaxInit(scip, relax, on_init));
    SCIP_CALL(SCIPsetRelaxInitsol(scip, relax, on_initsol));
    SCIP_CALL(SCIPsetRelaxExitsol(scip, relax, on_exitsol));
    SCIP_CALL(SCIPsetRelaxExit(scip, relax, on_exit_problem));
    SCIP_CALL(SCIPsetRelaxFree(scip, relax, on_free));
    // libscip does not export SCIPsetPresolExitpre.
    SCIP_CALL(SCIPincludePresol(scip, NAME, "a first visit of the lowbound relaxator", FIRST_PRIORITY, 1,
                                SCIP_PRESOLTIMING_FAST, NULL, NULL, NULL, NULL, before_presolving, after_presolving,
                                in_presolving, (SCIP_PRESOLDATA *)data));
    SCIP_CALL(SCIPincludeBranchruleBasic(scip, &rule, NAME, "the scores of the lowbound relaxator", FIRST_PRIORITY,
                                         ANY_DEPTH, 1, (SCIP_BRANCHRULEDATA *)data));
    SCIP_CALL(SCIPsetBranchruleExecLp(scip, rule, on_branch));
    SCIP_CALL(SCIPsetBranchruleExecExt(scip, rule, on_branch));
    SCIP_CALL(SCIPsetBranchruleExecPs(scip, rule, on_branch));
    SCIP_CALL(SCIPincludeSepaBasic(scip, &separator, NAME, "the linear underestimate of the lowbound relaxator",
                                   SEPARATOR_PRIORITY, ROOT_ONLY, 1, FALSE, FALSE, on_separate, NULL,
                                   (SCIP_SEPADATA *)&data->search));
    SCIP_CALL(SCIPincludeTable(scip, NAME, "the conflicts and cuts of the lowbound relaxator", TRUE, NULL, NULL, NULL,
                               NULL, NULL, NULL, on_statistics, NULL, (SCIP_TABLEDATA *)&data->search.counts,
                               TABLE_POSITION, SCIP_STAGE_SOLVING));
    return settings_add(scip, &data->settings);
}
