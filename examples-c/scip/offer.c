#include "offer.h"

// The rest of a model is mostly an LP, which needs one node. A few more settle a handful of integers.
static const SCIP_Longint COMPLETION_NODES = 10;

// The bound that its cost prefers, or else the value nearest to zero.
static double resting_value(SCIP *scip, SCIP_VAR *variable) {
    const double cost = SCIPgetObjsense(scip) * SCIPvarGetObj(variable);
    const double low = SCIPvarGetLbOriginal(variable), high = SCIPvarGetUbOriginal(variable);
    const double preferred = cost > 0 ? low : high;
    return cost != 0 && !SCIPisInfinity(scip, fabs(preferred)) ? preferred : fmin(fmax(0, low), high);
}

static SCIP_RETCODE try_solution(SCIP *scip, SCIP_SOL **solution) {
    SCIP_Bool is_stored;
    SCIPsolSetRelax(*solution, SCIPfindRelax(scip, "lowbound"));
    return SCIPtrySolFree(scip, solution, FALSE, FALSE, TRUE, TRUE, TRUE, &is_stored);
}

SCIP_RETCODE offer_as_it_is(SCIP *scip, const Translation *translation, const int32_t *assignment) {
    SCIP_SOL *solution;
    SCIP_CALL(SCIPcreateOrigSol(scip, &solution, NULL));
    for (int at = 0; at < SCIPgetNOrigVars(scip); at++) {
        SCIP_VAR *variable = SCIPgetOrigVars(scip)[at];
        const int place = translation->places[at];
        SCIP_CALL(SCIPsetSolVal(scip, solution, variable,
                                place == NO_VARIABLE ? resting_value(scip, variable) : assignment[place]));
    }
    SCIP_CALL(objective_fill_in(scip, &translation->objective, solution));
    return try_solution(scip, &solution);
}

static SCIP_RETCODE complete_in(SCIP *copy, SCIP_HASHMAP *images, SCIP *scip, const Translation *translation,
                                const int32_t *assignment) {
    SCIP_Bool is_whole, is_infeasible, is_fixed;
    SCIP_CALL(SCIPcopyOrig(scip, copy, images, NULL, "completion", FALSE, FALSE, FALSE, &is_whole));
    for (int at = 0; at < translation->size; at++) {
        SCIP_VAR *image = SCIPhashmapGetImage(images, translation->binaries[at]);
        if (image) SCIP_CALL(SCIPfixVar(copy, image, assignment[at], &is_infeasible, &is_fixed));
    }
    SCIPsetMessagehdlrQuiet(copy, TRUE);
    SCIP_CALL(SCIPcopyLimits(scip, copy));
    SCIP_CALL(SCIPsetSubscipsOff(copy, TRUE));
    SCIP_CALL(SCIPsetPresolving(copy, SCIP_PARAMSETTING_FAST, TRUE));
    SCIP_CALL(SCIPsetSeparating(copy, SCIP_PARAMSETTING_OFF, TRUE));
    SCIP_CALL(SCIPsetBoolParam(copy, "misc/catchctrlc", FALSE));
    SCIP_CALL(SCIPsetLongintParam(copy, "limits/totalnodes", COMPLETION_NODES));
    SCIP_CALL(SCIPsolve(copy));
    if (SCIPgetNSols(copy) == 0) return SCIP_OKAY;

    SCIP_SOL *solution;
    SCIP_CALL(SCIPcreateOrigSol(scip, &solution, NULL));
    for (int at = 0; at < SCIPgetNOrigVars(scip); at++) {
        SCIP_VAR *variable = SCIPgetOrigVars(scip)[at], *image = SCIPhashmapGetImage(images, variable);
        SCIP_CALL(
            SCIPsetSolVal(scip, solution, variable,
                          image ? SCIPgetSolVal(copy, SCIPgetBestSol(copy), image) : resting_value(scip, variable)));
    }
    return try_solution(scip, &solution);
}

SCIP_RETCODE offer_completed(SCIP *scip, const Translation *translation, const int32_t *assignment) {
    SCIP *copy;
    SCIP_HASHMAP *images;
    SCIP_Bool has_room;
    SCIP_CALL(SCIPcheckCopyLimits(scip, &has_room));
    if (!has_room) return SCIP_OKAY;
    SCIP_CALL(SCIPcreate(&copy));
    SCIP_CALL(SCIPhashmapCreate(&images, SCIPblkmem(copy), SCIPgetNOrigVars(scip)));
    // As in SCIP's own heuristics, a failure of the copy must not end the search.
    if (complete_in(copy, images, scip, translation, assignment) != SCIP_OKAY)
        SCIPwarningMessage(scip, "lowbound: an assignment could not be completed\n");
    SCIPhashmapFree(&images);
    return SCIPfree(&copy);
}
