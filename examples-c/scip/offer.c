#include "offer.h"

#include <scip/cons_and.h>

// The rest of a model is mostly an LP, which needs one node. A few more settle a handful of integers.
static const SCIP_Longint COMPLETION_NODES = 10;

// The bound that its cost prefers, or else the value nearest to zero.
static double resting_value(SCIP *scip, double cost, double low, double high) {
    const double preferred = cost > 0 ? low : high;
    return cost != 0 && !SCIPisInfinity(scip, fabs(preferred)) ? preferred : fmin(fmax(0, low), high);
}

// Turns a variable and its value into the active variable behind it and its value. Null if there is not just one.
static SCIP_RETCODE make_active(SCIP *scip, SCIP_VAR **variable, double *value) {
    double scale = 1, shift = 0;
    if (SCIPvarIsOriginal(*variable)) *variable = SCIPvarGetTransVar(*variable);
    if (*variable) SCIP_CALL(SCIPgetProbvarSum(scip, variable, &scale, &shift));
    if (*variable && scale != 0 && SCIPvarIsActive(*variable)) *value = (*value - shift) / scale;
    else *variable = NULL;
    return SCIP_OKAY;
}

static SCIP_RETCODE set_value(SCIP *scip, SCIP_SOL *solution, SCIP_VAR *variable, double value) {
    SCIP_CALL(make_active(scip, &variable, &value));
    if (!variable) return SCIP_OKAY;
    return SCIPsetSolVal(scip, solution, variable,
                         fmin(fmax(value, SCIPvarGetLbGlobal(variable)), SCIPvarGetUbGlobal(variable)));
}

static double product_of_operands(SCIP *scip, SCIP_CONS *constraint, SCIP_SOL *solution) {
    double product = 1;
    for (int at = 0; at < SCIPgetNVarsAnd(scip, constraint); at++)
        product *= SCIPgetSolVal(scip, solution, SCIPgetVarsAnd(scip, constraint)[at]);
    return product;
}

// Presolving turns products into `and` constraints on variables of its own.
static SCIP_RETCODE fill_in_products(SCIP *scip, SCIP_SOL *solution) {
    SCIP_CONSHDLR *handler = SCIPfindConshdlr(scip, "and");
    for (int at = 0; handler && at < SCIPconshdlrGetNCheckConss(handler); at++) {
        SCIP_CONS *constraint = SCIPconshdlrGetCheckConss(handler)[at];
        SCIP_CALL(set_value(scip, solution, SCIPgetResultantAnd(scip, constraint),
                            product_of_operands(scip, constraint, solution)));
    }
    return SCIP_OKAY;
}

static SCIP_RETCODE make_original(SCIP *scip, const Translation *translation, const int32_t *assignment,
                                  SCIP_SOL **solution) {
    SCIP_CALL(SCIPcreateOrigSol(scip, solution, NULL));
    for (int at = 0; at < SCIPgetNOrigVars(scip); at++) {
        SCIP_VAR *variable = SCIPgetOrigVars(scip)[at];
        const int place = translation->places[at];
        const double resting = resting_value(scip, SCIPgetObjsense(scip) * SCIPvarGetObj(variable),
                                             SCIPvarGetLbOriginal(variable), SCIPvarGetUbOriginal(variable));
        const double value = place == NO_VARIABLE ? resting : translation->lowest[place] + assignment[place];
        SCIP_CALL(SCIPsetSolVal(scip, *solution, variable, value));
    }
    return objective_fill_in(scip, &translation->objective, *solution);
}

static SCIP_RETCODE make_transformed(SCIP *scip, SCIP_SOL *original, SCIP_SOL **solution) {
    SCIP_CALL(SCIPcreateSol(scip, solution, NULL));
    for (int at = 0; at < SCIPgetNVars(scip); at++) {
        SCIP_VAR *variable = SCIPgetVars(scip)[at];
        const double low = SCIPvarGetLbGlobal(variable), high = SCIPvarGetUbGlobal(variable);
        SCIP_CALL(SCIPsetSolVal(scip, *solution, variable, resting_value(scip, SCIPvarGetObj(variable), low, high)));
    }
    // Backwards, since SCIP lists the binary variables first: of two that presolving has tied, those decide.
    for (int at = SCIPgetNOrigVars(scip) - 1; at >= 0; at--) {
        SCIP_VAR *variable = SCIPgetOrigVars(scip)[at];
        SCIP_CALL(set_value(scip, *solution, variable, SCIPgetSolVal(scip, original, variable)));
    }
    return fill_in_products(scip, *solution);
}

static SCIP_RETCODE try_solution(SCIP *scip, SCIP_SOL **solution) {
    SCIP_Bool is_stored;
    SCIPsolSetRelax(*solution, SCIPfindRelax(scip, "lowbound"));
    return SCIPtrySolFree(scip, solution, FALSE, FALSE, TRUE, TRUE, TRUE, &is_stored);
}

SCIP_RETCODE offer_as_it_is(SCIP *scip, const Translation *translation, const int32_t *assignment) {
    SCIP_SOL *original, *solution;
    SCIP_CALL(make_original(scip, translation, assignment, &original));
    SCIP_CALL(make_transformed(scip, original, &solution));
    SCIP_CALL(SCIPfreeSol(scip, &original));
    return try_solution(scip, &solution);
}

static SCIP_RETCODE fix_in(SCIP *copy, SCIP_HASHMAP *images, SCIP *scip, const Translation *translation,
                           const int32_t *assignment) {
    for (int at = 0; at < translation->size; at++) {
        SCIP_Bool is_infeasible, is_fixed;
        SCIP_VAR *variable = translation->variables[at];
        double value = translation->lowest[at] + assignment[at];
        SCIP_CALL(make_active(scip, &variable, &value));
        SCIP_VAR *image = variable ? SCIPhashmapGetImage(images, variable) : NULL;
        if (image) SCIP_CALL(SCIPfixVar(copy, image, value, &is_infeasible, &is_fixed));
    }
    // A solution need not meet those that break symmetries, or that SCIP has learnt.
    for (int at = SCIPgetNConss(copy) - 1; at >= 0; at--)
        if (!SCIPconsIsChecked(SCIPgetConss(copy)[at])) SCIP_CALL(SCIPdelCons(copy, SCIPgetConss(copy)[at]));
    return SCIP_OKAY;
}

static SCIP_RETCODE solve_in(SCIP *copy, SCIP_HASHMAP *images, SCIP *scip, const Translation *translation,
                             const int32_t *assignment) {
    SCIP_Bool is_whole;
    SCIP_CALL(SCIPcopy(scip, copy, images, NULL, "completion", TRUE, FALSE, FALSE, FALSE, &is_whole));
    SCIP_CALL(fix_in(copy, images, scip, translation, assignment));
    SCIPsetMessagehdlrQuiet(copy, TRUE);
    SCIP_CALL(SCIPcopyLimits(scip, copy));
    SCIP_CALL(SCIPsetSubscipsOff(copy, TRUE));
    SCIP_CALL(SCIPsetPresolving(copy, SCIP_PARAMSETTING_FAST, TRUE));
    SCIP_CALL(SCIPsetSeparating(copy, SCIP_PARAMSETTING_OFF, TRUE));
    SCIP_CALL(SCIPsetBoolParam(copy, "misc/catchctrlc", FALSE));
    SCIP_CALL(SCIPsetLongintParam(copy, "limits/totalnodes", COMPLETION_NODES));
    return SCIPsolve(copy);
}

static SCIP_RETCODE offer_best_of(SCIP *copy, SCIP_HASHMAP *images, SCIP *scip) {
    SCIP_SOL *solution;
    SCIP_VAR **variables;
    SCIP_CALL(SCIPallocBufferArray(scip, &variables, SCIPgetNVars(scip) + 1));
    for (int at = 0; at < SCIPgetNVars(scip); at++) variables[at] = SCIPhashmapGetImage(images, SCIPgetVars(scip)[at]);
    SCIP_CALL(SCIPtranslateSubSol(scip, copy, SCIPgetBestSol(copy), NULL, variables, &solution));
    SCIPfreeBufferArray(scip, &variables);
    return try_solution(scip, &solution);
}

SCIP_RETCODE offer_completed(SCIP *scip, const Translation *translation, const int32_t *assignment) {
    SCIP *copy;
    SCIP_HASHMAP *images;
    SCIP_Bool has_room;
    SCIP_RETCODE code = SCIP_OKAY;
    SCIP_CALL(SCIPcheckCopyLimits(scip, &has_room));
    if (!has_room) return SCIP_OKAY;
    SCIP_CALL(SCIPcreate(&copy));
    SCIP_CALL(SCIPhashmapCreate(&images, SCIPblkmem(copy), SCIPgetNVars(scip) + 1));
    // As in SCIP's own heuristics, a failure of the copy must not end the search.
    if (solve_in(copy, images, scip, translation, assignment) != SCIP_OKAY)
        SCIPwarningMessage(scip, "lowbound: an assignment could not be completed\n");
    else if (SCIPgetNSols(copy) > 0) code = offer_best_of(copy, images, scip);
    SCIPhashmapFree(&images);
    SCIP_CALL(SCIPfree(&copy));
    return code;
}
