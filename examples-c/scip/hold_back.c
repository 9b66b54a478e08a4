#include "hold_back.h"

static SCIP_RETCODE change(SCIP *scip, HeldBack *held, const char *name, int value) {
    SCIP_PARAM *parameter = SCIPgetParam(scip, name);
    if (!parameter || SCIPparamIsFixed(parameter) || !SCIPparamIsDefault(parameter)) return SCIP_OKAY;
    held->parameters[held->count++] = parameter;
    return SCIPchgIntParam(scip, parameter, value);
}

SCIP_RETCODE hold_back(SCIP *scip, HeldBack *held) {
    SCIP_CALL(SCIPallocMemoryArray(scip, &held->parameters, SCIPgetNHeurs(scip) + 1));
    for (int at = 0; at < SCIPgetNHeurs(scip); at++) {
        SCIP_HEUR *heuristic = SCIPgetHeurs(scip)[at];
        // That one completes the user's own partial solutions.
        if (!SCIPheurUsesSubscip(heuristic) || heuristic == SCIPfindHeur(scip, "completesol")) continue;
        char name[SCIP_MAXSTRLEN];
        SCIPsnprintf(name, sizeof name, "heuristics/%s/freq", SCIPheurGetName(heuristic));
        SCIP_CALL(change(scip, held, name, -1));
    }
    return change(scip, held, "propagating/probing/maxprerounds", 0);
}

SCIP_RETCODE hold_back_no_more(SCIP *scip, HeldBack *held) {
    for (int at = 0; at < held->count; at++)
        if (!SCIPparamIsFixed(held->parameters[at]))
            SCIP_CALL(SCIPchgIntParam(scip, held->parameters[at], SCIPparamGetIntDefault(held->parameters[at])));
    SCIPfreeMemoryArrayNull(scip, &held->parameters);
    held->count = 0;
    return SCIP_OKAY;
}
