// The callbacks and parameters through which SCIP sees the plugin.
#include "hold_back.h"
#include "scip_lowbound.h"
#include "search.h"

#define NAME "lowbound"

// The relaxator comes before the LP, and the presolver and the branching rule before SCIP's own.
enum { RELAXATOR_PRIORITY = 1, FIRST_PRIORITY = 100000000, EVERY_DEPTH = 1, ANY_DEPTH = -1 };

struct SCIP_RelaxData {
    Settings settings;
    Search search;
    HeldBack held;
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

static SCIP_RETCODE start(SCIP *scip, Search *search) {
    Translation *translation = &search->translation;
    SCIP_CALL(translation_make(scip, translation));
    if (translation->products == 0 || !isfinite(translation->least)) return SCIP_OKAY;
    if (translation->status != LOWBOUND_OK ||
        lowbound_bounder_new(translation->model, &search->bounder) != LOWBOUND_OK) {
        char message[SCIP_MAXSTRLEN] = "";
        lowbound_model_message(translation->model, message, sizeof message);
        SCIPwarningMessage(scip, "lowbound steps aside: %s\n", message);
        return SCIP_OKAY;
    }
    const int size = translation->size;
    SCIP_CALL(SCIPallocMemoryArray(scip, &search->assignment, size));
    SCIP_CALL(SCIPallocMemoryArray(scip, &search->scores, size));
    SCIP_CALL(SCIPallocMemoryArray(scip, &search->domains, 2 * size));
    SCIP_CALL(SCIPallocMemoryArray(scip, &search->value_bounds, 2 * size));
    SCIP_CALL(SCIPallocMemoryArray(scip, &search->weights, 2 * size));
    SCIPverbMessage(scip, SCIP_VERBLEVEL_HIGH, NULL, "lowbound: %d binary variables, %d products, %d rows%s\n", size,
                    translation->products, translation->rows, translation->is_complete ? "" : "; the rest is relaxed");
    lowbound_bounder_set_stop_callback(search->bounder, is_stopped, scip);
    return settings_apply(search->settings, search->bounder);
}

static SCIP_DECL_RELAXINIT(on_init) {
    SCIP_RELAXDATA *data = SCIPrelaxGetData(relax);
    data->search = (Search){.settings = &data->settings, .completed = INFINITY};
    return SCIPrelaxGetFreq(relax) >= 0 && is_plain_search(scip) ? start(scip, &data->search) : SCIP_OKAY;
}

// A restart numbers its nodes from 1 again.
static SCIP_DECL_RELAXEXITSOL(on_exitsol) {
    (void)scip;
    heritage_clear(&SCIPrelaxGetData(relax)->search.heritage);
    return SCIP_OKAY;
}

static SCIP_DECL_RELAXEXIT(on_exit_problem) {
    Search *search = &SCIPrelaxGetData(relax)->search;
    SCIPfreeMemoryArrayNull(scip, &search->assignment);
    SCIPfreeMemoryArrayNull(scip, &search->scores);
    SCIPfreeMemoryArrayNull(scip, &search->domains);
    SCIPfreeMemoryArrayNull(scip, &search->value_bounds);
    SCIPfreeMemoryArrayNull(scip, &search->weights);
    lowbound_bounder_free(search->bounder);
    translation_free(scip, &search->translation);
    *search = (Search){0};
    return hold_back_no_more(scip, &SCIPrelaxGetData(relax)->held);
}

static SCIP_DECL_RELAXFREE(on_free) {
    SCIP_RELAXDATA *data = SCIPrelaxGetData(relax);
    SCIPfreeMemory(scip, &data);
    return SCIP_OKAY;
}

static SCIP_RETCODE go_first(SCIP *scip, SCIP_RELAXDATA *data, SCIP_RESULT *result) {
    *result = SCIP_DIDNOTRUN;
    if (!data->search.bounder || data->search.visits > 0 || !data->settings.goes_first || !is_dense(&data->search))
        return SCIP_OKAY;
    SCIP_CALL(hold_back(scip, &data->held));
    return visit_problem(scip, &data->search, result);
}

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter"
static SCIP_DECL_PRESOLEXEC(on_presolve) { return go_first(scip, (SCIP_RELAXDATA *)SCIPpresolGetData(presol), result); }
#pragma GCC diagnostic pop

static SCIP_DECL_RELAXEXEC(on_node) {
    Search *search = &SCIPrelaxGetData(relax)->search;
    *result = SCIP_DIDNOTRUN;
    return search->bounder && !SCIPinProbing(scip) ? visit_node(scip, search, lowerbound, result) : SCIP_OKAY;
}

// It serves for LP, external and pseudo candidates alike.
static SCIP_DECL_BRANCHEXECLP(on_branch) {
    (void)allowaddcons;
    Search *search = (Search *)SCIPbranchruleGetData(branchrule);
    *result = SCIP_DIDNOTRUN;
    if (!search->bounder) return SCIP_OKAY;
    Bequest *bequest = heritage_find(&search->heritage, SCIPgetFocusNode(scip));
    if (bequest && bequest->node == SCIPnodeGetNumber(SCIPgetFocusNode(scip)) && SCIPhasCurrentNodeLP(scip) &&
        SCIPgetLPSolstat(scip) == SCIP_LPSOLSTAT_OPTIMAL)
        bequest->lp_bound = SCIPgetLPObjval(scip);
    return search->settings->branches ? branch_node(scip, search, result) : SCIP_OKAY;
}

SCIP_RETCODE SCIPincludeLowbound(SCIP *scip) {
    SCIP_RELAXDATA *data;
    SCIP_RELAX *relax;
    SCIP_BRANCHRULE *rule;
    SCIP_CALL(SCIPallocClearMemory(scip, &data));
    SCIP_CALL(SCIPincludeRelaxBasic(scip, &relax, NAME, "proved bounds for binary quadratic objectives",
                                    RELAXATOR_PRIORITY, EVERY_DEPTH, on_node, data));
    SCIP_CALL(SCIPsetRelaxInit(scip, relax, on_init));
    SCIP_CALL(SCIPsetRelaxExitsol(scip, relax, on_exitsol));
    SCIP_CALL(SCIPsetRelaxExit(scip, relax, on_exit_problem));
    SCIP_CALL(SCIPsetRelaxFree(scip, relax, on_free));
    SCIP_CALL(SCIPincludePresolBasic(scip, NULL, NAME, "a first visit of the lowbound relaxator", FIRST_PRIORITY, 1,
                                     SCIP_PRESOLTIMING_FAST, on_presolve, (SCIP_PRESOLDATA *)data));
    SCIP_CALL(SCIPincludeBranchruleBasic(scip, &rule, NAME, "the scores of the lowbound relaxator", FIRST_PRIORITY,
                                         ANY_DEPTH, 1, (SCIP_BRANCHRULEDATA *)&data->search));
    SCIP_CALL(SCIPsetBranchruleExecLp(scip, rule, on_branch));
    SCIP_CALL(SCIPsetBranchruleExecExt(scip, rule, on_branch));
    SCIP_CALL(SCIPsetBranchruleExecPs(scip, rule, on_branch));
    return settings_add(scip, &data->settings);
}
