// SCIP's constraints as rows on the model's variables, which allow every assignment that SCIP accepts.
#include <float.h>
#include <scip/scipdefplugins.h>
#include <stdlib.h>

#include "kinds.h"
#include "linear.h"
#include "translation.h"

// Doubles add up whole numbers exactly below this.
static const double MOST_WHOLE_SUM = 0x1p53;
// A row of real numbers is blurred if it can be missed by this share of its largest coefficient.
static const double BLUR = 0.1;
// The library keeps a row of short decimals exact, but SCIP does not. A term of this size changes no sum that matters,
// and has so many digits that its row gets the tolerance.
static const double LONG_NUMBER = 0x1p-100;

// The weight counts if two variables, in rising order, take these values. A linear entry has one value twice.
typedef struct {
    int32_t variables[2], values[2];
    double weight;
} Entry;

// No entry is on a variable's first value.
typedef struct {
    Entry *entries;
    int count, capacity;
    double low, high;
    // The magnitudes of the entries and of the constants, before any cancelled.
    double total, constants;
} Row;

static SCIP_RETCODE add_entry(SCIP *scip, Row *row, Entry entry) {
    if (entry.weight == 0) return SCIP_OKAY;
    SCIP_CALL(SCIPensureBlockMemoryArray(scip, &row->entries, &row->capacity, row->count + 1));
    row->entries[row->count++] = entry;
    row->total += fabs(entry.weight);
    return SCIP_OKAY;
}

// Takes out of the sides a part of the sum that lies from `least` to `most`.
static void leave_out(Row *row, double least, double most) {
    row->low -= most;
    row->high -= least;
    row->constants += fmax(isfinite(least) ? fabs(least) : 0, isfinite(most) ? fabs(most) : 0);
}

// Adds `weight` times how far a variable is above its lowest value.
static SCIP_RETCODE add_steps(SCIP *scip, const Translation *translation, Row *row, int place, double weight) {
    for (int value = 1; value < values_of(translation, place); value++)
        SCIP_CALL(add_entry(scip, row, (Entry){{place, place}, {value, value}, weight * value}));
    return SCIP_OKAY;
}

static SCIP_RETCODE add_term(SCIP *scip, const Translation *translation, Row *row, Term term) {
    const int one = translation->places[term.first];
    const double lowest = term.weight * translation->lowest[one];
    if (term.second == NO_VARIABLE) {
        leave_out(row, lowest, lowest);
        return add_steps(scip, translation, row, one, term.weight);
    }
    const int other = translation->places[term.second], first = MIN(one, other), second = MAX(one, other);
    leave_out(row, lowest * translation->lowest[other], lowest * translation->lowest[other]);
    SCIP_CALL(add_steps(scip, translation, row, one, term.weight * translation->lowest[other]));
    SCIP_CALL(add_steps(scip, translation, row, other, lowest));
    for (int mine = 1; mine < values_of(translation, first); mine++)
        for (int theirs = 1; theirs < values_of(translation, second); theirs++)
            if (first != second || mine == theirs)
                SCIP_CALL(
                    add_entry(scip, row, (Entry){{first, second}, {mine, theirs}, term.weight * (mine * theirs)}));
    return SCIP_OKAY;
}

static int compare(const void *left, const void *right) {
    const Entry *one = left, *other = right;
    for (int at = 0; at < 2; at++) {
        if (one->variables[at] != other->variables[at]) return one->variables[at] - other->variables[at];
        if (one->values[at] != other->values[at]) return one->values[at] - other->values[at];
    }
    return 0;
}

// The library's tolerance follows the largest coefficient, so that must be one which is left after cancelling.
static void merge(Row *row) {
    int kept = 0;
    if (row->count > 0) qsort(row->entries, (size_t)row->count, sizeof *row->entries, compare);
    for (int at = 0; at < row->count;) {
        Entry sum = row->entries[at++];
        while (at < row->count && compare(&sum, &row->entries[at]) == 0) sum.weight += row->entries[at++].weight;
        if (sum.weight != 0) row->entries[kept++] = sum;
    }
    row->count = kept;
}

static bool concerns_model(const Translation *translation, int index) {
    return index != NO_VARIABLE &&
           (translation->places[index] != NO_VARIABLE || translation->objective.is_replaced[index]);
}

// Keeps the terms on the model's variables, and widens the sides by what the others can add. Tells whether the row
// still says all that it did of them.
static SCIP_RETCODE project(SCIP *scip, Translation *translation, const Polynomial *sum, Row *row, bool *is_expressed) {
    bool is_widened = sum->rest_low != sum->rest_high, is_concerned = is_widened;
    leave_out(row, sum->rest_low, sum->rest_high);
    for (int at = 0; at < sum->count; at++) {
        const Term term = sum->terms[at];
        is_concerned |= concerns_model(translation, term.first) || concerns_model(translation, term.second);
        if (translation_admit(translation, term)) {
            SCIP_CALL(add_term(scip, translation, row, term));
            continue;
        }
        const double least = least_of(scip, term);
        const double most = -least_of(scip, (Term){term.first, term.second, -term.weight});
        leave_out(row, least, most);
        is_widened |= least != most;
    }
    *is_expressed = !(is_widened && is_concerned);
    return SCIP_OKAY;
}

static SCIP_RETCODE add_side(SCIP *scip, Translation *translation, const Row *row, lowbound_relation relation,
                             double side) {
    const size_t count = (size_t)row->count;
    int32_t *lists;
    double *weights;
    if (!isfinite(side)) return SCIP_OKAY;
    SCIP_CALL(SCIPallocBufferArray(scip, &lists, 4 * count));
    SCIP_CALL(SCIPallocBufferArray(scip, &weights, count));
    for (size_t at = 0; at < count; at++) {
        for (size_t half = 0; half < 2; half++) {
            lists[2 * half * count + at] = row->entries[at].variables[half];
            lists[(2 * half + 1) * count + at] = row->entries[at].values[half];
        }
        weights[at] = row->entries[at].weight;
    }
    translation_note(translation,
                     lowbound_model_add_quadratic_row_f64(translation->model, lists, lists + count, lists + 2 * count,
                                                          lists + 3 * count, weights, count, relation, side));
    SCIPfreeBufferArray(scip, &weights);
    SCIPfreeBufferArray(scip, &lists);
    return SCIP_OKAY;
}

static SCIP_RETCODE add_sides(SCIP *scip, Translation *translation, const Row *row, double tolerance) {
    const bool is_equality = row->low == row->high;
    translation_note(translation, lowbound_model_set_row_tolerance(translation->model, tolerance));
    SCIP_CALL(add_side(scip, translation, row, is_equality ? LOWBOUND_EQUAL : LOWBOUND_AT_LEAST, row->low));
    return is_equality ? SCIP_OKAY : add_side(scip, translation, row, LOWBOUND_AT_MOST, row->high);
}

// The sum may be `below` the low side and `above` the high one. An equality stays one, since that bounds far better
// than two inequalities.
static SCIP_RETCODE add_widened(SCIP *scip, Translation *translation, Row *row, double below, double above) {
    const int terms = row->count;
    double largest = 0;
    bool is_whole = row->total + row->constants < MOST_WHOLE_SUM;
    for (int at = 0; at < terms; at++) is_whole = is_whole && row->entries[at].weight == round(row->entries[at].weight);
    merge(row);
    if (row->count == 0 || !(isfinite(row->low) || isfinite(row->high))) return SCIP_OKAY;
    for (int at = 0; at < row->count; at++) {
        largest = fmax(largest, fabs(row->entries[at].weight));
        translation->row_products += row->entries[at].variables[0] != row->entries[at].variables[1];
    }
    const double sum_error = terms * DBL_EPSILON * ((is_whole ? 0 : row->total) + row->constants);
    const double slack = fmax(below, above) + sum_error, relative_slack = slack / (fabs(row->low) + fmin(1, largest));
    translation->has_blurred_row |= slack >= (is_whole ? 1 : BLUR * largest);
    translation->rows++;
    if (!is_whole && row->low == row->high && relative_slack < BLUR) {
        const int32_t any = row->entries[0].variables[0];
        SCIP_CALL(add_entry(scip, row, (Entry){{any, any}, {0, 0}, LONG_NUMBER}));
        return add_sides(scip, translation, row, relative_slack);
    }
    row->low -= below + sum_error;
    row->high += above + sum_error;
    if (is_whole) {
        row->low = ceil(row->low);
        row->high = floor(row->high);
    }
    return add_sides(scip, translation, row, SCIPepsilon(scip));
}

// Adds `body`, with the sides of `sides`. A variable that is an exact product gives way to its operands.
static SCIP_RETCODE add_body(SCIP *scip, Translation *translation, const Polynomial *body, const Linear *sides,
                             bool *is_expressed) {
    Polynomial sum = {.rest_low = body->rest_low, .rest_high = body->rest_high};
    double error = 0;
    for (int at = 0; at < body->count; at++) {
        const Term term = body->terms[at];
        const bool is_linear = term.first != NO_VARIABLE && term.second == NO_VARIABLE;
        const Replacement *product = is_linear ? &translation->objective.products.of[term.first] : NULL;
        if (product && product->kind == EXACT) {
            SCIP_CALL(polynomial_add_operands(scip, &sum, product, term.weight));
            error += fabs(term.weight) * product->error;
        } else SCIP_CALL(polynomial_add_term(scip, &sum, term));
    }
    Row row = {.low = sides->low, .high = sides->high};
    SCIP_CALL(project(scip, translation, &sum, &row, is_expressed));
    SCIP_CALL(add_widened(scip, translation, &row, error + linear_slack(scip, sides, sides->low),
                          error + linear_slack(scip, sides, sides->high)));
    SCIPfreeBlockMemoryArrayNull(scip, &row.entries, row.capacity);
    polynomial_free(scip, &sum);
    return SCIP_OKAY;
}

static SCIP_RETCODE add_linear(SCIP *scip, Translation *translation, const Linear *constraint, bool *is_expressed) {
    Polynomial body = {0};
    bool is_all;
    SCIP_CALL(polynomial_add_linear(scip, &body, constraint));
    SCIP_CALL(add_body(scip, translation, &body, constraint, &is_all));
    polynomial_free(scip, &body);
    *is_expressed &= is_all;
    return SCIP_OKAY;
}

// SCIP checks it to an absolute tolerance. It gets the wider one of a linear constraint, which presolving can make it.
static SCIP_RETCODE add_nonlinear(SCIP *scip, Translation *translation, SCIP_CONS *constraint, bool *is_expressed) {
    const Linear sides = {.low = with_infinity(scip, SCIPgetLhsNonlinear(constraint)),
                          .high = with_infinity(scip, SCIPgetRhsNonlinear(constraint))};
    Polynomial body = {0};
    SCIP_CALL(polynomial_add_expression(scip, &body, SCIPgetExprNonlinear(constraint), 1));
    SCIP_CALL(add_body(scip, translation, &body, &sides, is_expressed));
    polynomial_free(scip, &body);
    return SCIP_OKAY;
}

// One whose resultant has not given way to a product: that is at most each operand, and 1 if they all are.
static SCIP_RETCODE add_and(SCIP *scip, Translation *translation, SCIP_CONS *constraint, bool *is_expressed) {
    const int count = SCIPgetNVarsAnd(scip, constraint);
    Linear all = {.count = count + 1, .low = -INFINITY, .high = count - 1};
    SCIP_CALL(SCIPallocBufferArray(scip, &all.variables, all.count));
    SCIP_CALL(SCIPallocBufferArray(scip, &all.weights, all.count));
    all.variables[count] = SCIPgetResultantAnd(scip, constraint);
    all.weights[count] = -1;
    for (int at = 0; at < count; at++) {
        all.variables[at] = SCIPgetVarsAnd(scip, constraint)[at];
        all.weights[at] = 1;
        const Linear one = {(SCIP_VAR *[]){all.variables[at], all.variables[count]}, (double[]){1, -1}, 2, 0, INFINITY};
        SCIP_CALL(add_linear(scip, translation, &one, is_expressed));
    }
    SCIP_CALL(add_linear(scip, translation, &all, is_expressed));
    linear_free(scip, &all);
    return SCIP_OKAY;
}

SCIP_RETCODE translation_add_row(SCIP *scip, Translation *translation, SCIP_CONS *constraint, bool *is_expressed) {
    *is_expressed = is_linear_constraint(constraint) || has_handler(constraint, "and");
    if (has_handler(constraint, "nonlinear")) return add_nonlinear(scip, translation, constraint, is_expressed);
    if (has_handler(constraint, "and")) return add_and(scip, translation, constraint, is_expressed);
    if (!is_linear_constraint(constraint)) return SCIP_OKAY;
    Linear linear;
    SCIP_CALL(linear_read(scip, constraint, &linear));
    SCIP_CALL(add_linear(scip, translation, &linear, is_expressed));
    linear_free(scip, &linear);
    return SCIP_OKAY;
}
