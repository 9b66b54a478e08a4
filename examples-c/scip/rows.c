// SCIP's linear constraints as rows of whole numbers on the model's variables.
#include "translation.h"

#include <scip/pub_misc_linear.h>

// A row is scaled to whole numbers if a factor up to this does so.
static const double MOST_SCALE = 1e6;
// Any other is scaled so that its largest coefficient is this, and rounded.
static const double ROUNDED_SIZE = 1e9;
// Doubles hold every whole number up to here, with room for sums.
static const double MOST_SUM = 1e15;
// SCIP's tolerance grows with the side. It must not let a row of whole numbers be broken by one.
static const double MOST_WHOLE_TOLERANCE = 0.25;

typedef struct {
    int32_t *variables, *ones;
    double *weights;
    int64_t *coefficients;
    int count;
    double low, high;
} Row;

static bool is_linear(SCIP_CONS *constraint) {
    return has_handler(constraint, "linear") || has_handler(constraint, "setppc") ||
           has_handler(constraint, "knapsack") || has_handler(constraint, "logicor") ||
           has_handler(constraint, "varbound");
}

static SCIP_RETCODE read_terms(SCIP *scip, SCIP_CONS *constraint, Polynomial *sum, SCIP_Bool *is_read) {
    int count;
    SCIP_VAR **variables;
    double *weights;
    SCIP_CALL(SCIPgetConsNVars(scip, constraint, &count, is_read));
    SCIP_CALL(SCIPallocBufferArray(scip, &variables, count + 1));
    SCIP_CALL(SCIPallocBufferArray(scip, &weights, count + 1));
    if (*is_read) SCIP_CALL(SCIPgetConsVars(scip, constraint, variables, count, is_read));
    if (*is_read) SCIP_CALL(SCIPgetConsVals(scip, constraint, weights, count, is_read));
    for (int at = 0; at < count && *is_read; at++)
        SCIP_CALL(polynomial_add_variable(scip, sum, variables[at], weights[at]));
    SCIPfreeBufferArray(scip, &weights);
    SCIPfreeBufferArray(scip, &variables);
    return SCIP_OKAY;
}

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
            row->ones[row->count] = 1;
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

// Scales the row to whole numbers. Its sides widen by SCIP's tolerance on `size`, and by the errors of rounding.
static SCIP_RETCODE make_whole(SCIP *scip, Row *row, double size) {
    double scale, largest = 0, total = 0;
    SCIP_Bool is_whole;
    for (int at = 0; at < row->count; at++) {
        largest = fmax(largest, fabs(row->weights[at]));
        total += fabs(row->weights[at]);
    }
    const double noise = SCIPepsilon(scip);
    SCIP_CALL(SCIPcalcIntegralScalar(row->weights, row->count, -noise, noise, (SCIP_Longint)MOST_SCALE, MOST_SCALE,
                                     &scale, &is_whole));
    is_whole = is_whole && scale > 0 && scale * total <= MOST_SUM;
    if (!is_whole) scale = fmin(ROUNDED_SIZE / largest, MOST_SUM / total);
    double slack = fmin(scale * SCIPfeastol(scip) * size, is_whole ? MOST_WHOLE_TOLERANCE : INFINITY);
    for (int at = 0; at < row->count; at++) {
        const double scaled = scale * row->weights[at];
        row->coefficients[at] = llround(scaled);
        slack += fabs(scaled - round(scaled));
    }
    row->low = ceil(scale * row->low - slack);
    row->high = floor(scale * row->high + slack);
    return SCIP_OKAY;
}

// A side that no sum can reach says the same as one just out of reach.
static void add_side(Translation *translation, const Row *row, lowbound_relation relation, double side) {
    if (!isfinite(side)) return;
    translation_note(translation, lowbound_model_add_row(translation->model, row->variables, row->ones,
                                                         row->coefficients, (size_t)row->count, relation,
                                                         llround(fmin(fmax(side, -2 * MOST_SUM), 2 * MOST_SUM))));
}

static SCIP_RETCODE add_sum(SCIP *scip, Translation *translation, const Polynomial *sum, Row row, bool *is_expressed) {
    const double size = fmax(1, fmax(isfinite(row.low) ? fabs(row.low) : 0, isfinite(row.high) ? fabs(row.high) : 0));
    SCIP_CALL(SCIPallocBufferArray(scip, &row.variables, sum->count + 1));
    SCIP_CALL(SCIPallocBufferArray(scip, &row.ones, sum->count + 1));
    SCIP_CALL(SCIPallocBufferArray(scip, &row.weights, sum->count + 1));
    SCIP_CALL(SCIPallocBufferArray(scip, &row.coefficients, sum->count + 1));
    *is_expressed = project(scip, translation, sum, &row);
    if (row.count > 0) {
        SCIP_CALL(make_whole(scip, &row, size));
        translation->rows++;
        add_side(translation, &row, row.low == row.high ? LOWBOUND_EQUAL : LOWBOUND_AT_LEAST, row.low);
        if (row.low != row.high) add_side(translation, &row, LOWBOUND_AT_MOST, row.high);
    }
    SCIPfreeBufferArray(scip, &row.coefficients);
    SCIPfreeBufferArray(scip, &row.weights);
    SCIPfreeBufferArray(scip, &row.ones);
    SCIPfreeBufferArray(scip, &row.variables);
    return SCIP_OKAY;
}

SCIP_RETCODE translation_add_row(SCIP *scip, Translation *translation, SCIP_CONS *constraint, bool *is_expressed) {
    *is_expressed = false;
    if (!is_linear(constraint) || !is_binding(constraint)) return SCIP_OKAY;
    Polynomial sum = {0};
    SCIP_Bool is_read, has_low, has_high;
    const Row row = {.low = with_infinity(scip, SCIPconsGetLhs(scip, constraint, &has_low)),
                     .high = with_infinity(scip, SCIPconsGetRhs(scip, constraint, &has_high))};
    SCIP_CALL(read_terms(scip, constraint, &sum, &is_read));
    if (is_read && has_low && has_high) SCIP_CALL(add_sum(scip, translation, &sum, row, is_expressed));
    polynomial_free(scip, &sum);
    return SCIP_OKAY;
}
