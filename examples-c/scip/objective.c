#include "objective.h"

#include <scip/scipdefplugins.h>

#include "kinds.h"

static SCIP_RETCODE define(SCIP *scip, Objective *objective, Definition definition) {
    SCIP_CALL(SCIPensureBlockMemoryArray(scip, &objective->definitions, &objective->capacity, objective->count + 1));
    objective->definitions[objective->count++] = definition;
    return SCIP_OKAY;
}

// Linear terms go to `costs`, where a later definition may find them.
static SCIP_RETCODE add_scaled(SCIP *scip, Objective *objective, double *costs, const Polynomial *part, double scale) {
    for (int at = 0; at < part->count; at++) {
        const Term term = {part->terms[at].first, part->terms[at].second, scale * part->terms[at].weight};
        if (term.first != NO_VARIABLE && term.second == NO_VARIABLE) costs[term.first] += term.weight;
        else SCIP_CALL(polynomial_add_term(scip, &objective->sum, term));
    }
    objective->sum.rest_low += times(scale, scale > 0 ? part->rest_low : part->rest_high);
    return SCIP_OKAY;
}

static double side_for(SCIP *scip, SCIP_CONS *constraint, double multiplier) {
    return with_infinity(scip, multiplier > 0 ? SCIPgetRhsNonlinear(constraint) : SCIPgetLhsNonlinear(constraint));
}

// The variable that the constraint holds back from a better cost: of those that could be, the one with the widest
// range.
static int held_variable(SCIP *scip, const Products *products, SCIP_CONS *constraint, const Polynomial *body,
                         const double *costs) {
    int held = NO_VARIABLE;
    double widest = 0;
    for (int at = 0; at < body->count; at++) {
        const Term term = body->terms[at];
        if (term.first == NO_VARIABLE || term.second != NO_VARIABLE || costs[term.first] == 0) continue;
        SCIP_VAR *variable = SCIPgetOrigVars(scip)[term.first];
        const double width = SCIPvarGetUbOriginal(variable) - SCIPvarGetLbOriginal(variable);
        if (!is_discrete(variable) && products->of[term.first].kind == NO_PRODUCT && width > widest &&
            isfinite(side_for(scip, constraint, -costs[term.first] / term.weight))) {
            held = term.first;
            widest = width;
        }
    }
    return held;
}

// Adds the multiple of the constraint's slack that cancels the cost of its held variable. That multiple is never
// positive at a feasible point, so the sum stays a lower bound, wherever else the variable occurs.
static SCIP_RETCODE substitute_nonlinear(SCIP *scip, Objective *objective, double *costs, int index) {
    SCIP_CONS *constraint = SCIPgetOrigConss(scip)[index];
    Polynomial body = {0};
    SCIP_CALL(polynomial_add_expression(scip, &body, SCIPgetExprNonlinear(constraint), 1));
    const int held = held_variable(scip, &objective->products, constraint, &body, costs);
    double coefficient = 0;
    for (int at = 0; at < body.count; at++)
        if (body.terms[at].first == held && body.terms[at].second == NO_VARIABLE) coefficient += body.terms[at].weight;
    const double multiplier = held == NO_VARIABLE || coefficient == 0 ? 0 : -costs[held] / coefficient;
    const double side = side_for(scip, constraint, multiplier);
    if (multiplier != 0 && isfinite(side) && isfinite(multiplier > 0 ? body.rest_low : body.rest_high)) {
        SCIP_CALL(polynomial_add_term(scip, &body, (Term){NO_VARIABLE, NO_VARIABLE, -side}));
        SCIP_CALL(add_scaled(scip, objective, costs, &body, multiplier));
        SCIP_CALL(define(scip, objective, (Definition){constraint, SCIPgetOrigVars(scip)[held], coefficient, side}));
        costs[held] = 0;
        objective->is_replaced[held] = true;
        objective->products.is_expressed[index] = true;
        objective->is_relaxed |= body.rest_low != body.rest_high;
    }
    polynomial_free(scip, &body);
    return SCIP_OKAY;
}

SCIP_RETCODE objective_find(SCIP *scip, Objective *objective) {
    const int variables = SCIPgetNOrigVars(scip);
    SCIP_CONS **constraints = SCIPgetOrigConss(scip);
    Products *products = &objective->products;
    double *costs;
    SCIP_CALL(SCIPallocClearMemoryArray(scip, &objective->is_replaced, variables + 1));
    SCIP_CALL(SCIPallocBufferArray(scip, &costs, variables + 1));
    for (int at = 0; at < variables; at++) costs[at] = SCIPgetObjsense(scip) * SCIPvarGetObj(SCIPgetOrigVars(scip)[at]);

    SCIP_CALL(products_find_exact(scip, products));
    for (int at = 0; at < SCIPgetNOrigConss(scip); at++)
        if (has_handler(constraints[at], "nonlinear") && is_binding(constraints[at]))
            SCIP_CALL(substitute_nonlinear(scip, objective, costs, at));
    products_find_one_sided(scip, products, costs);

    for (int at = 0; at < variables; at++) {
        const bool is_product = products->of[at].kind != NO_PRODUCT;
        objective->is_replaced[at] |= is_product;
        SCIP_CALL(is_product ? polynomial_add_operands(scip, &objective->sum, &products->of[at], costs[at])
                             : polynomial_add_term(scip, &objective->sum, (Term){at, NO_VARIABLE, costs[at]}));
    }
    SCIPfreeBufferArray(scip, &costs);
    return SCIP_OKAY;
}

void objective_free(SCIP *scip, Objective *objective) {
    polynomial_free(scip, &objective->sum);
    products_free(scip, &objective->products);
    SCIPfreeBlockMemoryArrayNull(scip, &objective->definitions, objective->capacity);
    SCIPfreeMemoryArrayNull(scip, &objective->is_replaced);
}

static SCIP_RETCODE fill_in_held(SCIP *scip, Definition definition, SCIP_SOL *solution) {
    SCIP_VAR *variable = definition.variable;
    double others;
    SCIP_CALL(SCIPsetSolVal(scip, solution, variable, 0));
    SCIP_CALL(SCIPgetExprActivityNonlinear(scip, definition.constraint, solution, &others));
    if (others == SCIP_INVALID) return SCIP_OKAY;
    const double value = (definition.side - others) / definition.coefficient;
    return SCIPsetSolVal(scip, solution, variable,
                         fmin(fmax(value, SCIPvarGetLbOriginal(variable)), SCIPvarGetUbOriginal(variable)));
}

SCIP_RETCODE objective_fill_in(SCIP *scip, const Objective *objective, SCIP_SOL *solution) {
    SCIP_CALL(products_fill_in(scip, &objective->products, solution));
    for (int at = 0; at < objective->count; at++) SCIP_CALL(fill_in_held(scip, objective->definitions[at], solution));
    return SCIP_OKAY;
}
