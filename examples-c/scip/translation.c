#include "translation.h"

static SCIP_RETCODE add_variables(SCIP *scip, Translation *translation) {
    const int count = SCIPgetNOrigVars(scip);
    SCIP_CALL(SCIPallocMemoryArray(scip, &translation->binaries, count + 1));
    SCIP_CALL(SCIPallocMemoryArray(scip, &translation->places, count + 1));
    for (int at = 0; at < count; at++) {
        SCIP_VAR *variable = SCIPgetOrigVars(scip)[at];
        const bool is_ours = is_binary(variable) && !translation->objective.is_replaced[at];
        translation->places[at] = is_ours ? translation->size : NO_VARIABLE;
        if (!is_ours) continue;
        translation->binaries[translation->size++] = variable;
        translation_note(translation, lowbound_model_add_variables(translation->model, (int32_t[]){2}, 1));
    }
    return SCIP_OKAY;
}

// The least that a product can cost within the bounds of its variables.
static double least_of(SCIP *scip, Term term) {
    double ends[2][2], least = INFINITY;
    for (int factor = 0; factor < 2; factor++) {
        SCIP_VAR *variable = SCIPgetOrigVars(scip)[factor ? term.second : term.first];
        ends[factor][0] = with_infinity(scip, SCIPvarGetLbOriginal(variable));
        ends[factor][1] = with_infinity(scip, SCIPvarGetUbOriginal(variable));
    }
    for (int corner = 0; corner < 4; corner++)
        least = fmin(least, term.weight * times(ends[0][corner / 2], ends[1][corner % 2]));
    return term.first == term.second && term.weight > 0 ? fmax(least, 0) : least;
}

static void add_constant(Translation *translation, double cost) {
    translation->least += cost;
    translation_note(translation, lowbound_model_add_constant(translation->model, cost));
}

static SCIP_RETCODE add_term(SCIP *scip, Translation *translation, Term term) {
    const int first = term.first == NO_VARIABLE ? NO_VARIABLE : translation->places[term.first];
    const int second = term.second == NO_VARIABLE ? first : translation->places[term.second];
    const double costs[] = {0, 0, 0, term.weight};
    if (term.first == NO_VARIABLE) {
        add_constant(translation, term.weight);
    } else if (first != NO_VARIABLE && second != NO_VARIABLE) {
        translation->least += fmin(term.weight, 0);
        translation->products += first != second;
        translation_note(translation, first == second
                                          ? lowbound_model_add_unary(translation->model, first, costs + 2, 2)
                                          : lowbound_model_add_pairwise(translation->model, first, second, costs, 4));
    } else if (term.second == NO_VARIABLE) {
        SCIP_CALL(polynomial_add_term(scip, &translation->extras, term));
    } else {
        translation->is_complete = false;
        add_constant(translation, least_of(scip, term));
    }
    return SCIP_OKAY;
}

SCIP_RETCODE translation_make(SCIP *scip, Translation *translation) {
    const Objective *objective = &translation->objective;
    *translation = (Translation){.is_complete = true, .tolerance = SCIPfeastol(scip)};
    SCIP_CALL(objective_find(scip, &translation->objective));
    translation_note(translation, lowbound_model_new(&translation->model));
    if (translation->status != LOWBOUND_OK || objective->count == 0) return SCIP_OKAY;

    SCIP_CALL(add_variables(scip, translation));
    add_constant(translation, objective->sum.rest_low);
    for (int at = 0; at < objective->sum.count; at++) SCIP_CALL(add_term(scip, translation, objective->sum.terms[at]));
    int expressed = objective->expressed;
    for (int at = 0; at < SCIPgetNOrigConss(scip) && translation->products > 0; at++) {
        bool is_expressed;
        SCIP_CALL(translation_add_row(scip, translation, SCIPgetOrigConss(scip)[at], &is_expressed));
        expressed += is_expressed;
    }
    translation->is_complete &= expressed == SCIPgetNOrigConss(scip);
    return SCIP_OKAY;
}

void translation_free(SCIP *scip, Translation *translation) {
    objective_free(scip, &translation->objective);
    polynomial_free(scip, &translation->extras);
    SCIPfreeMemoryArrayNull(scip, &translation->binaries);
    SCIPfreeMemoryArrayNull(scip, &translation->places);
    lowbound_model_free(translation->model);
}
