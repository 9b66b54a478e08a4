#include "hold_back.h"

#include <string.h>

static bool is_untouched(SCIP_PARAM *parameter) {
    return parameter && !SCIPparamIsFixed(parameter) && SCIPparamIsDefault(parameter);
}

static SCIP_RETCODE turn_off(SCIP *scip, const char *name, SCIP_PARAM **held) {
    if (!is_untouched(SCIPgetParam(scip, name))) return SCIP_OKAY;
    *held = SCIPgetParam(scip, name);
    return SCIPchgIntParam(scip, *held, 0);
}

// The user may have set it while presolving was interrupted.
static SCIP_RETCODE put_back(SCIP *scip, SCIP_PARAM **held) {
    SCIP_PARAM *parameter = *held;
    *held = NULL;
    if (!parameter || SCIPparamIsFixed(parameter) || SCIPparamGetInt(parameter) != 0) return SCIP_OKAY;
    return SCIPchgIntParam(scip, parameter, SCIPparamGetIntDefault(parameter));
}

SCIP_RETCODE hold_back_presolving(SCIP *scip, HeldBack *held, bool is_all) {
    SCIP_CALL(turn_off(scip, "propagating/probing/maxprerounds", &held->probing));
    return is_all ? turn_off(scip, "presolving/maxrounds", &held->presolving) : SCIP_OKAY;
}

SCIP_RETCODE release_presolving(SCIP *scip, HeldBack *held) {
    SCIP_CALL(put_back(scip, &held->probing));
    return put_back(scip, &held->presolving);
}

static const char TRANSFER[] = "misc/transorigsols";

static SCIP_RETCODE set_transfer(SCIP *scip, bool is_on) {
    const bool is_fixed = SCIPisParamFixed(scip, TRANSFER);
    SCIP_CALL(SCIPunfixParam(scip, TRANSFER));
    SCIP_CALL(SCIPsetBoolParam(scip, TRANSFER, is_on));
    return is_fixed ? SCIPfixParam(scip, TRANSFER) : SCIP_OKAY;
}

SCIP_RETCODE hold_back_transfer(SCIP *scip, HeldBack *held) {
    const bool is_settled = SCIPgetStatus(scip) == SCIP_STATUS_OPTIMAL || SCIPgetStatus(scip) == SCIP_STATUS_INFEASIBLE;
    if (!is_settled || !SCIPparamGetBool(SCIPgetParam(scip, TRANSFER))) return SCIP_OKAY;
    held->transfer = true;
    return set_transfer(scip, false);
}

SCIP_RETCODE release_transfer(SCIP *scip, HeldBack *held) {
    if (!held->transfer) return SCIP_OKAY;
    held->transfer = false;
    return set_transfer(scip, true);
}

static bool is_among(SCIP *scip, SCIP_HEUR *heuristic, Heuristics which) {
    if (which == NO_HEURISTICS || (which == COPYING_HEURISTICS && !SCIPheurUsesSubscip(heuristic))) return false;
    // That one completes the user's own partial solutions.
    if (strcmp(SCIPheurGetName(heuristic), "completesol") == 0) return false;
    char name[SCIP_MAXSTRLEN];
    SCIPsnprintf(name, sizeof name, "heuristics/%s/freq", SCIPheurGetName(heuristic));
    return is_untouched(SCIPgetParam(scip, name));
}

// A heuristic's timing is no parameter. Some set their own as a run starts, and then that one is kept for them.
SCIP_RETCODE hold_back_heuristics(SCIP *scip, HeldBack *held, Heuristics which) {
    if (!held->timings && which == NO_HEURISTICS) return SCIP_OKAY;
    if (!held->timings) SCIP_CALL(SCIPhashmapCreate(&held->timings, SCIPblkmem(scip), SCIPgetNHeurs(scip) + 1));
    for (int at = 0; at < SCIPgetNHeurs(scip); at++) {
        SCIP_HEUR *heuristic = SCIPgetHeurs(scip)[at];
        const SCIP_HEURTIMING timing = SCIPheurGetTimingmask(heuristic);
        const bool is_wanted_off = is_among(scip, heuristic, which), is_off = timing == SCIP_HEURTIMING_NONE;
        if (is_wanted_off && !is_off) {
            SCIP_CALL(SCIPhashmapSetImageInt(held->timings, heuristic, (int)timing));
            SCIPheurSetTimingmask(heuristic, SCIP_HEURTIMING_NONE);
        } else if (!is_wanted_off && is_off && SCIPhashmapExists(held->timings, heuristic)) {
            SCIPheurSetTimingmask(heuristic, (SCIP_HEURTIMING)SCIPhashmapGetImageInt(held->timings, heuristic));
        }
    }
    if (which == NO_HEURISTICS) SCIPhashmapFree(&held->timings);
    return SCIP_OKAY;
}
