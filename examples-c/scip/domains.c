#include "domains.h"

static double bound_of(SCIP *scip, SCIP_VAR *original, Scope scope, bool is_upper) {
    SCIP_VAR *variable = SCIPvarGetTransVar(original);
    if (!variable)
        return with_infinity(scip, is_upper ? SCIPvarGetUbOriginal(original) : SCIPvarGetLbOriginal(original));
    if (scope == EVERYWHERE)
        return with_infinity(scip, (is_upper ? SCIPcomputeVarUbGlobal : SCIPcomputeVarLbGlobal)(scip, variable));
    return with_infinity(scip, (is_upper ? SCIPcomputeVarUbLocal : SCIPcomputeVarLbLocal)(scip, variable));
}

void read_domains(SCIP *scip, const Translation *translation, Scope scope, uint8_t *domains) {
    for (int at = 0; at < translation->size; at++) {
        const double low = bound_of(scip, translation->variables[at], scope, false) - translation->lowest[at];
        const double high = bound_of(scip, translation->variables[at], scope, true) - translation->lowest[at];
        for (int value = 0; value < values_of(translation, at); value++)
            domains[translation->starts[at] + value] = low < value + 0.5 && high > value - 0.5;
    }
}

double least_extra(SCIP *scip, const Translation *translation, Scope scope) {
    double least = 0;
    for (int at = 0; at < translation->extras.count; at++) {
        const Term term = translation->extras.terms[at];
        least += term.weight * bound_of(scip, SCIPgetOrigVars(scip)[term.first], scope, term.weight < 0);
    }
    return least;
}

bool find_image(SCIP *scip, const Translation *translation, int place, Image *image) {
    *image = (Image){.variable = SCIPvarGetTransVar(translation->variables[place]), .scale = 1};
    if (!image->variable || SCIPgetProbvarSum(scip, &image->variable, &image->scale, &image->shift) != SCIP_OKAY ||
        !image->variable || image->scale == 0 || !SCIPvarIsActive(image->variable) ||
        !SCIPvarIsIntegral(image->variable))
        return false;
    image->shift -= translation->lowest[place];
    const double one = image->scale * SCIPvarGetLbLocal(image->variable) + image->shift;
    const double two = image->scale * SCIPvarGetUbLocal(image->variable) + image->shift;
    const double top = values_of(translation, place) - 1;
    image->first = (int)fmin(fmax(SCIPfeasCeil(scip, fmin(one, two)), 0), top);
    image->last = (int)fmin(fmax(SCIPfeasFloor(scip, fmax(one, two)), 0), top);
    return true;
}
