#include "objective.h"

#include <scip/scipdefplugins.h>
#include <string.h>

bool is_binary(SCIP_VAR *variable) {
    return SCIPvarGetType(variable) != SCIP_VARTYPE_CONTINUOUS && SCIPvarGetLbOriginal(variable) >= 0 &&
           SCIPvarGetUbOriginal(variable) <= 1;
}

bool is_binding(SCIP_CONS *constraint) {
    return SCIPconsIsChecked(constraint) && !SCIPconsIsModifiable(constraint) && !SCIPconsIsLocal(constraint);
}

bool has_handler(SCIP_CONS *constraint, const char *name) {
    return strcmp(SCIPconshdlrGetName(SCIPconsGetHdlr(constraint)), name) == 0;
}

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
static int held_variable(SCIP *scip, SCIP_CONS *constraint, const Polynomial *body, const double *costs) {
    int held = NO_VARIABLE;
    double widest = 0;
    for (int at = 0; at < body->count; at++) {
        const Term term = body->terms[at];
        if (term.first == NO_VARIABLE || term.second != NO_VARIABLE || costs[term.first] == 0) continue;
        SCIP_VAR *variable = SCIPgetOrigVars(scip)[term.first];
        const double width = SCIPvarGetUbOriginal(variable) - SCIPvarGetLbOriginal(variable);
        if (!is_binary(variable) && width > widest &&
            isfinite(side_for(scip, constraint, -costs[term.first] / term.weight))) {
            held = term.first;
            widest = width;
        }
    }
    return held;
}

// Adds the multiple of the constraint's slack that cancels the cost of its held variable. That multiple is never
// positive at a feasible point, so the sum stays a lower bound, wherever else the variable occurs.
static SCIP_RETCODE substitute_nonlinear(SCIP *scip, Objective *objective, double *costs, SCIP_CONS *constraint) {
    Polynomial body = {0};
    SCIP_CALL(polynomial_add_expression(scip, &body, SCIPgetExprNonlinear(constraint), 1));
    const int held = held_variable(scip, constraint, &body, costs);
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
        objective->expressed += body.rest_low == body.rest_high;
    }
    polynomial_free(scip, &body);
    return SCIP_OKAY;
}

// Moves the cost of a resultant to the product of its two operands.
static SCIP_RETCODE substitute_and(SCIP *scip, Objective *objective, double *costs, SCIP_CONS *constraint) {
    const int resultant = SCIPvarGetProbindex(SCIPgetResultantAnd(scip, constraint));
    if (SCIPgetNVarsAnd(scip, constraint) != 2 || resultant < 0 || costs[resultant] == 0) return SCIP_OKAY;
    Polynomial left = {0}, right = {0}, product = {0};
    SCIP_CALL(polynomial_add_variable(scip, &left, SCIPgetVarsAnd(scip, constraint)[0], 1));
    SCIP_CALL(polynomial_add_variable(scip, &right, SCIPgetVarsAnd(scip, constraint)[1], 1));
    if (isfinite(left.rest_low + right.rest_low)) {
        const double cost = costs[resultant];
        costs[resultant] = 0;
        objective->is_replaced[resultant] = true;
        objective->expressed++;
        SCIP_CALL(polynomial_add_product(scip, &product, &left, &right));
        SCIP_CALL(add_scaled(scip, objective, costs, &product, cost));
    }
    polynomial_free(scip, &left);
    polynomial_free(scip, &right);
    polynomial_free(scip, &product);
    return SCIP_OKAY;
}

SCIP_RETCODE objective_find(SCIP *scip, Objective *objective) {
    const int variables = SCIPgetNOrigVars(scip), count = SCIPgetNOrigConss(scip);
    SCIP_CONS **constraints = SCIPgetOrigConss(scip);
    double *costs;
    SCIP_CALL(SCIPallocClearMemoryArray(scip, &objective->is_replaced, variables + 1));
    SCIP_CALL(SCIPallocBufferArray(scip, &costs, variables + 1));
    for (int at = 0; at < variables; at++) costs[at] = SCIPgetObjsense(scip) * SCIPvarGetObj(SCIPgetOrigVars(scip)[at]);

    for (int at = 0; at < count; at++)
        if (has_handler(constraints[at], "and") && is_binding(constraints[at]))
            SCIP_CALL(define(scip, objective, (Definition){constraints[at], NULL, 0, 0}));
    const int ands = objective->count;
    for (int at = 0; at < count; at++)
        if (has_handler(constraints[at], "nonlinear") && is_binding(constraints[at]))
            SCIP_CALL(substitute_nonlinear(scip, objective, costs, constraints[at]));
    for (int at = 0; at < ands; at++)
        SCIP_CALL(substitute_and(scip, objective, costs, objective->definitions[at].constraint));

    for (int at = 0; at < variables; at++)
        SCIP_CALL(polynomial_add_term(scip, &objective->sum, (Term){at, NO_VARIABLE, costs[at]}));
    SCIPfreeBufferArray(scip, &costs);
    return SCIP_OKAY;
}

void objective_free(SCIP *scip, Objective *objective) {
    polynomial_free(scip, &objective->sum);
    SCIPfreeBlockMemoryArrayNull(scip, &objective->definitions, objective->capacity);
    SCIPfreeMemoryArrayNull(scip, &objective->is_replaced);
}

double product_of_operands(SCIP *scip, SCIP_CONS *constraint, SCIP_SOL *solution) {
    double product = 1;
    for (int at = 0; at < SCIPgetNVarsAnd(scip, constraint); at++)
        product *= SCIPgetSolVal(scip, solution, SCIPgetVarsAnd(scip, constraint)[at]);
    return product;
}

static SCIP_RETCODE fill_in_and(SCIP *scip, SCIP_CONS *constraint, SCIP_SOL *solution) {
    return SCIPsetSolVal(scip, solution, SCIPgetResultantAnd(scip, constraint),
                         product_of_operands(scip, constraint, solution));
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
    for (int at = 0; at < objective->count; at++) {
        const Definition definition = objective->definitions[at];
        SCIP_CALL(definition.variable ? fill_in_held(scip, definition, solution)
                                      : fill_in_and(scip, definition.constraint, solution));
    }
    return SCIP_OKAY;
}
