// SCIP's linear constraints as rows on the model's variables, which allow every assignment that SCIP accepts.
#include <float.h>

#include "linear.h"
#include "translation.h"

// SCIP's tolerance is relative to the sum too, which can pass the side by that tolerance, at most a thousandth.
static const double SUM_OVER_SIDE = 1.002;
// Doubles add up whole numbers exactly below this.
static const double MOST_WHOLE_SUM = 0x1p53;
// A row of real numbers is blurred if it can be missed by this share of its largest coefficient.
static const double BLUR = 0.1;
// The library keeps a row of short decimals exact, but SCIP does not. A term of this size changes no sum that matters,
// and has so many digits that its row gets the tolerance.
static const double LONG_NUMBER = 0x1p-100;

typedef struct {
    // With room for one more term.
    int32_t *variables, *values;
    double *weights;
    int count;
    double low, high;
} Row;

// Keeps the terms on the model's variables, and widens the sides by what the others can add. False if that weakens
// what the row says of them.
static bool project(SCIP *scip, const Translation *translation, const Polynomial *sum, Row *row) {
    double least = sum->rest_low, most = sum->rest_high;
    bool has_replaced = false;
    for (int at = 0; at < sum->count; at++) {
        const Term term = sum->terms[at];
        double one = term.weight, two = term.weight;
        if (term.first != NO_VARIABLE && translation->places[term.first] != NO_VARIABLE) {
            row->variables[row->count] = translation->places[term.first];
            row->values[row->count] = 1;
            row->weights[row->count++] = term.weight;
            continue;
        }
        if (term.first != NO_VARIABLE) {
            has_replaced |= translation->objective.is_replaced[term.first];
            one *= with_infinity(scip, SCIPvarGetLbOriginal(SCIPgetOrigVars(scip)[term.first]));
            two *= with_infinity(scip, SCIPvarGetUbOriginal(SCIPgetOrigVars(scip)[term.first]));
        }
        least += fmin(one, two);
        most += fmax(one, two);
    }
    row->low -= most;
    row->high -= least;
    return least == most || (row->count == 0 && !has_replaced);
}

// How far SCIP lets the sum pass one of the constraint's sides.
static double slack_at(SCIP *scip, const Linear *constraint, double side) {
    SCIP_PARAM *by_largest = SCIPgetParam(scip, "constraints/linear/checkrelmaxabs");
    double size = isfinite(side) ? fmax(1, fabs(side)) : 0;
    if (by_largest && SCIPparamGetBool(by_largest) && SCIPisZero(scip, side))
        for (int at = 0; at < constraint->count; at++) size = fmax(size, fabs(constraint->weights[at]));
    return SUM_OVER_SIDE * SCIPfeastol(scip) * size;
}

static void add_side(Translation *translation, const Row *row, lowbound_relation relation, double side) {
    if (!isfinite(side)) return;
    translation_note(translation, lowbound_model_add_row_f64(translation->model, row->variables, row->values,
                                                             row->weights, (size_t)row->count, relation, side));
}

static void add_sides(Translation *translation, const Row *row, double tolerance) {
    translation_note(translation, lowbound_model_set_row_tolerance(translation->model, tolerance));
    add_side(translation, row, row->low == row->high ? LOWBOUND_EQUAL : LOWBOUND_AT_LEAST, row->low);
    if (row->low != row->high) add_side(translation, row, LOWBOUND_AT_MOST, row->high);
}

// The sum may be `below` the low side and `above` the high one. An equality stays one, since that bounds far better
// than two inequalities.
static void add_widened(SCIP *scip, Translation *translation, Row *row, double below, double above) {
    double largest = 0, total = 0;
    bool is_whole = true;
    for (int at = 0; at < row->count; at++) {
        largest = fmax(largest, fabs(row->weights[at]));
        total += fabs(row->weights[at]);
        is_whole = is_whole && row->weights[at] == round(row->weights[at]);
    }
    is_whole = is_whole && total < MOST_WHOLE_SUM;
    const double sum_error = is_whole ? 0 : row->count * DBL_EPSILON * total, slack = fmax(below, above) + sum_error;
    const bool is_blurred = slack >= (is_whole ? 1 : BLUR * largest);
    const double relative_slack = slack / (fabs(row->low) + fmin(1, largest));
    translation->has_blurred_row |= is_blurred;
    translation->rows++;
    if (!is_whole && row->low == row->high && relative_slack < BLUR) {
        row->variables[row->count] = row->variables[0];
        row->values[row->count] = 0;
        row->weights[row->count++] = LONG_NUMBER;
        add_sides(translation, row, relative_slack);
        return;
    }
    row->low = is_whole ? ceil(row->low - below) : row->low - below - sum_error;
    row->high = is_whole ? floor(row->high + above) : row->high + above + sum_error;
    add_sides(translation, row, SCIPepsilon(scip));
}

static SCIP_RETCODE add_linear(SCIP *scip, Translation *translation, const Linear *constraint, bool *is_expressed) {
    Polynomial sum = {0};
    for (int at = 0; at < constraint->count; at++)
        SCIP_CALL(polynomial_add_variable(scip, &sum, constraint->variables[at], constraint->weights[at]));
    Row row = {.low = constraint->low, .high = constraint->high};
    SCIP_CALL(SCIPallocBufferArray(scip, &row.variables, sum.count + 1));
    SCIP_CALL(SCIPallocBufferArray(scip, &row.values, sum.count + 1));
    SCIP_CALL(SCIPallocBufferArray(scip, &row.weights, sum.count + 1));
    *is_expressed = project(scip, translation, &sum, &row);
    if (row.count > 0)
        add_widened(scip, translation, &row, slack_at(scip, constraint, constraint->low),
                    slack_at(scip, constraint, constraint->high));
    SCIPfreeBufferArray(scip, &row.weights);
    SCIPfreeBufferArray(scip, &row.values);
    SCIPfreeBufferArray(scip, &row.variables);
    polynomial_free(scip, &sum);
    return SCIP_OKAY;
}

SCIP_RETCODE translation_add_row(SCIP *scip, Translation *translation, SCIP_CONS *constraint, bool *is_expressed) {
    *is_expressed = false;
    if (!is_linear_constraint(constraint) || !is_binding(constraint)) return SCIP_OKAY;
    Linear linear;
    SCIP_CALL(linear_read(scip, constraint, &linear));
    SCIP_CALL(add_linear(scip, translation, &linear, is_expressed));
    linear_free(scip, &linear);
    return SCIP_OKAY;
}
