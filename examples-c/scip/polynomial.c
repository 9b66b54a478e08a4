#include "polynomial.h"

#include <scip/scipdefplugins.h>
#include <stdbool.h>

// A product that would give more terms is only bounded, so that a short expression cannot fill the memory.
static const double MOST_TERMS = 1 << 24;

void polynomial_free(SCIP *scip, Polynomial *sum) { SCIPfreeBlockMemoryArrayNull(scip, &sum->terms, sum->capacity); }

SCIP_RETCODE polynomial_add_term(SCIP *scip, Polynomial *sum, Term term) {
    if (term.weight == 0) return SCIP_OKAY;
    SCIP_CALL(SCIPensureBlockMemoryArray(scip, &sum->terms, &sum->capacity, sum->count + 1));
    sum->terms[sum->count++] = term.first == NO_VARIABLE ? (Term){term.second, NO_VARIABLE, term.weight} : term;
    return SCIP_OKAY;
}

SCIP_RETCODE polynomial_add_variable(SCIP *scip, Polynomial *sum, SCIP_VAR *variable, double weight) {
    if (SCIPvarIsNegated(variable)) {
        const Term constant = {NO_VARIABLE, NO_VARIABLE, weight * SCIPvarGetNegationConstant(variable)};
        SCIP_CALL(polynomial_add_term(scip, sum, constant));
        return polynomial_add_variable(scip, sum, SCIPvarGetNegationVar(variable), -weight);
    }
    const int index = SCIPvarGetProbindex(variable);
    if (index >= 0) return polynomial_add_term(scip, sum, (Term){index, NO_VARIABLE, weight});
    // The host never added it to the problem, so nothing is known of it.
    sum->rest_low = -INFINITY;
    sum->rest_high = INFINITY;
    return SCIP_OKAY;
}

SCIP_RETCODE polynomial_add_product(SCIP *scip, Polynomial *sum, const Polynomial *left, const Polynomial *right) {
    for (int at = 0; at < left->count; at++)
        for (int other = 0; other < right->count; other++) {
            const Term one = left->terms[at], two = right->terms[other];
            SCIP_CALL(polynomial_add_term(scip, sum, (Term){one.first, two.first, one.weight * two.weight}));
        }
    return SCIP_OKAY;
}

static bool is_linear(const Polynomial *sum) {
    for (int at = 0; at < sum->count; at++)
        if (sum->terms[at].second != NO_VARIABLE) return false;
    return sum->rest_low == 0 && sum->rest_high == 0;
}

static SCIP_RETCODE add_range(SCIP *scip, Polynomial *sum, SCIP_EXPR *expression, double weight) {
    SCIP_CALL(SCIPevalExprActivity(scip, expression));
    const SCIP_INTERVAL range = SCIPexprGetActivity(expression);
    const double one = times(weight, with_infinity(scip, range.inf)),
                 two = times(weight, with_infinity(scip, range.sup));
    const bool is_empty = range.inf > range.sup;
    sum->rest_low += is_empty ? -INFINITY : fmin(one, two);
    sum->rest_high += is_empty ? INFINITY : fmax(one, two);
    return SCIP_OKAY;
}

// Adds `weight` times `whole`, which is `factor` times the product of two expressions.
static SCIP_RETCODE add_two_factors(SCIP *scip, Polynomial *sum, SCIP_EXPR *whole, double weight, double factor,
                                    SCIP_EXPR *first, SCIP_EXPR *second) {
    Polynomial left = {0}, right = {0};
    SCIP_CALL(polynomial_add_expression(scip, &left, first, weight * factor));
    SCIP_CALL(polynomial_add_expression(scip, &right, second, 1));
    if (is_linear(&left) && is_linear(&right) && sum->count + (double)left.count * right.count <= MOST_TERMS)
        SCIP_CALL(polynomial_add_product(scip, sum, &left, &right));
    else SCIP_CALL(add_range(scip, sum, whole, weight));
    polynomial_free(scip, &left);
    polynomial_free(scip, &right);
    return SCIP_OKAY;
}

static SCIP_RETCODE add_factors(SCIP *scip, Polynomial *sum, SCIP_EXPR *product, double weight) {
    SCIP_EXPR *varying[2];
    int count = 0;
    double factor = SCIPgetCoefExprProduct(product);
    for (int at = 0; at < SCIPexprGetNChildren(product); at++) {
        SCIP_EXPR *child = SCIPexprGetChildren(product)[at];
        if (SCIPisExprValue(scip, child)) factor *= SCIPgetValueExprValue(child);
        else if (count < 2) varying[count++] = child;
        else return add_range(scip, sum, product, weight);
    }
    if (count == 0) return polynomial_add_term(scip, sum, (Term){NO_VARIABLE, NO_VARIABLE, weight * factor});
    if (count == 1) return polynomial_add_expression(scip, sum, varying[0], weight * factor);
    return add_two_factors(scip, sum, product, weight, factor, varying[0], varying[1]);
}

SCIP_RETCODE polynomial_add_expression(SCIP *scip, Polynomial *sum, SCIP_EXPR *expression, double weight) {
    SCIP_EXPR **children = SCIPexprGetChildren(expression);
    if (SCIPisExprVar(scip, expression))
        return polynomial_add_variable(scip, sum, SCIPgetVarExprVar(expression), weight);
    if (SCIPisExprValue(scip, expression))
        return polynomial_add_term(scip, sum,
                                   (Term){NO_VARIABLE, NO_VARIABLE, weight * SCIPgetValueExprValue(expression)});
    if (SCIPisExprProduct(scip, expression)) return add_factors(scip, sum, expression, weight);
    if (SCIPisExprPower(scip, expression) && SCIPgetExponentExprPow(expression) == 1)
        return polynomial_add_expression(scip, sum, children[0], weight);
    if (SCIPisExprPower(scip, expression) && SCIPgetExponentExprPow(expression) == 2)
        return add_two_factors(scip, sum, expression, weight, 1, children[0], children[0]);
    if (!SCIPisExprSum(scip, expression)) return add_range(scip, sum, expression, weight);
    for (int at = 0; at < SCIPexprGetNChildren(expression); at++)
        SCIP_CALL(polynomial_add_expression(scip, sum, children[at], weight * SCIPgetCoefsExprSum(expression)[at]));
    return polynomial_add_term(scip, sum,
                               (Term){NO_VARIABLE, NO_VARIABLE, weight * SCIPgetConstantExprSum(expression)});
}

double least_of(SCIP *scip, Term term) {
    double ends[2][2] = {{1, 1}, {1, 1}}, least = INFINITY;
    for (int factor = 0; factor < 2; factor++) {
        const int index = factor ? term.second : term.first;
        if (index == NO_VARIABLE) continue;
        ends[factor][0] = with_infinity(scip, SCIPvarGetLbOriginal(SCIPgetOrigVars(scip)[index]));
        ends[factor][1] = with_infinity(scip, SCIPvarGetUbOriginal(SCIPgetOrigVars(scip)[index]));
    }
    for (int corner = 0; corner < 4; corner++)
        least = fmin(least, term.weight * times(ends[0][corner / 2], ends[1][corner % 2]));
    return term.first == term.second && term.weight > 0 ? fmax(least, 0) : least;
}
