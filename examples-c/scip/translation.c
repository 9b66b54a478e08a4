#include "translation.h"

#include "kinds.h"

// Products of integers are relaxed once their tables have this many entries, which take 128 MB.
static const double MOST_ENTRIES = 1 << 24;

static SCIP_RETCODE add_variables(SCIP *scip, Translation *translation) {
    const int count = SCIPgetNOrigVars(scip);
    SCIP_CALL(SCIPallocMemoryArray(scip, &translation->variables, count + 1));
    SCIP_CALL(SCIPallocMemoryArray(scip, &translation->places, count + 1));
    SCIP_CALL(SCIPallocMemoryArray(scip, &translation->lowest, count + 1));
    SCIP_CALL(SCIPallocClearMemoryArray(scip, &translation->starts, count + 1));
    for (int at = 0; at < count && translation->status == LOWBOUND_OK; at++) {
        SCIP_VAR *variable = SCIPgetOrigVars(scip)[at];
        const bool is_ours = is_discrete(variable) && !translation->objective.is_replaced[at];
        const int place = translation->places[at] = is_ours ? translation->size++ : NO_VARIABLE;
        if (!is_ours) continue;
        const double lowest = is_binary(variable) ? 0 : floor(SCIPvarGetLbOriginal(variable));
        const int32_t values = is_binary(variable) ? 2 : 1 + (int32_t)fmax(0, SCIPvarGetUbOriginal(variable) - lowest);
        translation->variables[place] = variable;
        translation->lowest[place] = lowest;
        translation->starts[place + 1] = translation->starts[place] + values;
        translation->integers += !is_binary(variable);
        translation_note(translation, lowbound_model_add_variables(translation->model, &values, 1));
    }
    return SCIP_OKAY;
}

bool translation_admit(Translation *translation, Term term) {
    if (term.first == NO_VARIABLE || translation->places[term.first] == NO_VARIABLE) return false;
    if (term.second == NO_VARIABLE || term.second == term.first) return true;
    if (translation->places[term.second] == NO_VARIABLE) return false;
    const int entries = values_of(translation, translation->places[term.first]) *
                        values_of(translation, translation->places[term.second]);
    return entries <= 4 || (translation->entries += entries) <= MOST_ENTRIES;
}

static void add_constant(Translation *translation, double cost) {
    translation->least += cost;
    translation_note(translation, lowbound_model_add_constant(translation->model, cost));
}

static void add_costs(Translation *translation, Term term) {
    const int first = translation->places[term.first];
    const int second = term.second == NO_VARIABLE ? first : translation->places[term.second];
    const int columns = first == second ? 1 : values_of(translation, second);
    const int count = values_of(translation, first) * columns;
    double costs[(MOST_VALUES + 1) * (MOST_VALUES + 1)], least = INFINITY;
    for (int at = 0; at < count; at++) {
        const double one = translation->lowest[first] + at / columns;
        const double other = first == second ? one : translation->lowest[second] + at % columns;
        costs[at] = term.weight * (term.second == NO_VARIABLE ? one : one * other);
        least = fmin(least, costs[at]);
    }
    translation->least += least;
    translation->products += first != second;
    lowbound_model *model = translation->model;
    translation_note(translation, first == second
                                      ? lowbound_model_add_unary(model, first, costs, (size_t)count)
                                      : lowbound_model_add_pairwise(model, first, second, costs, (size_t)count));
}

static SCIP_RETCODE add_term(SCIP *scip, Translation *translation, Term term) {
    if (translation_admit(translation, term)) {
        add_costs(translation, term);
    } else if (term.first != NO_VARIABLE && term.second == NO_VARIABLE) {
        SCIP_CALL(polynomial_add_term(scip, &translation->extras, term));
    } else {
        translation->is_complete &= term.first == NO_VARIABLE;
        add_constant(translation, least_of(scip, term));
    }
    return SCIP_OKAY;
}

static bool may_have_products(SCIP *scip, const Objective *objective) {
    for (int at = 0; at < SCIPgetNOrigConss(scip); at++)
        if (has_handler(SCIPgetOrigConss(scip)[at], "nonlinear")) return true;
    return objective->products.count > 0;
}

SCIP_RETCODE translation_make(SCIP *scip, Translation *translation) {
    const Objective *objective = &translation->objective;
    *translation = (Translation){.tolerance = SCIPfeastol(scip)};
    SCIP_CALL(objective_find(scip, &translation->objective));
    translation->is_complete = !objective->is_relaxed;
    translation_note(translation, lowbound_model_new(&translation->model));
    if (translation->status != LOWBOUND_OK || !may_have_products(scip, objective)) return SCIP_OKAY;

    SCIP_CALL(add_variables(scip, translation));
    if (translation->status != LOWBOUND_OK) return SCIP_OKAY;
    add_constant(translation, objective->sum.rest_low);
    for (int at = 0; at < objective->sum.count; at++) SCIP_CALL(add_term(scip, translation, objective->sum.terms[at]));
    for (int at = 0; at < SCIPgetNOrigConss(scip); at++) {
        bool is_expressed = objective->products.is_expressed[at];
        if (!is_expressed && objective->products.is_binding[at])
            SCIP_CALL(translation_add_row(scip, translation, SCIPgetOrigConss(scip)[at], &is_expressed));
        translation->is_complete &= is_expressed;
    }
    return SCIP_OKAY;
}

void translation_free(SCIP *scip, Translation *translation) {
    objective_free(scip, &translation->objective);
    polynomial_free(scip, &translation->extras);
    SCIPfreeMemoryArrayNull(scip, &translation->variables);
    SCIPfreeMemoryArrayNull(scip, &translation->lowest);
    SCIPfreeMemoryArrayNull(scip, &translation->starts);
    SCIPfreeMemoryArrayNull(scip, &translation->places);
    lowbound_model_free(translation->model);
}
