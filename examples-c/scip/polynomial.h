// Sums of terms of degree two or less in SCIP's original variables.
#ifndef POLYNOMIAL_H
#define POLYNOMIAL_H

#include <scip/scip.h>

enum { NO_VARIABLE = -1 };

// The weight times two variables, by their indices. A linear term has no second, and a constant has neither.
typedef struct {
    int first, second;
    double weight;
} Term;

// All zeros is an empty one.
typedef struct {
    Term *terms;
    int count, capacity;
    // The range of whatever else the sum has. Its ends can be INFINITY and -INFINITY.
    double rest_low, rest_high;
} Polynomial;

void polynomial_free(SCIP *scip, Polynomial *sum);

SCIP_RETCODE polynomial_add_term(SCIP *scip, Polynomial *sum, Term term);

// Adds `weight` times a variable, which may be negated.
SCIP_RETCODE polynomial_add_variable(SCIP *scip, Polynomial *sum, SCIP_VAR *variable, double weight);

// Adds the product of two sums that have no term of degree two.
SCIP_RETCODE polynomial_add_product(SCIP *scip, Polynomial *sum, const Polynomial *left, const Polynomial *right);

// Adds `weight` times any expression, multiplied out.
SCIP_RETCODE polynomial_add_expression(SCIP *scip, Polynomial *sum, SCIP_EXPR *expression, double weight);

// The least that a term can be within the bounds of its variables.
double least_of(SCIP *scip, Term term);

// The index of a variable, or of the one that it negates. NO_VARIABLE if the problem does not have it.
static inline int index_behind(SCIP_VAR *variable) {
    return SCIPvarGetProbindex(SCIPvarIsNegated(variable) ? SCIPvarGetNegationVar(variable) : variable);
}

// A number of SCIP's, with a true infinity in place of its large one.
static inline double with_infinity(SCIP *scip, double number) {
    return SCIPisInfinity(scip, fabs(number)) ? copysign(INFINITY, number) : number;
}

// A product in which zero beats infinity, as it does for the ends of ranges.
static inline double times(double left, double right) { return left == 0 || right == 0 ? 0 : left * right; }

#endif
