// Adding variables, costs and constraints to a model, and rows to a bounder.
#include <math.h>

#include "glue.h"

SEXP model_add_variables(SEXP model, SEXP sizes) {
    MODEL_CALL(add_variables, INTEGERS(sizes));
    return R_NilValue;
}

SEXP model_add_constant(SEXP model, SEXP cost) {
    MODEL_CALL(add_constant, Rf_asReal(cost));
    return R_NilValue;
}

SEXP model_add_unary(SEXP model, SEXP variable, SEXP costs) {
    MODEL_CALL(add_unary, Rf_asInteger(variable), DOUBLES(costs));
    return R_NilValue;
}

SEXP model_add_unaries(SEXP model, SEXP costs) {
    MODEL_CALL(add_unaries, DOUBLES(costs));
    return R_NilValue;
}

SEXP model_add_pairwise(SEXP model, SEXP first, SEXP second, SEXP costs) {
    MODEL_CALL(add_pairwise, Rf_asInteger(first), Rf_asInteger(second), DOUBLES(costs));
    return R_NilValue;
}

SEXP model_add_potts(SEXP model, SEXP first, SEXP second, SEXP same, SEXP different) {
    MODEL_CALL(add_potts, Rf_asInteger(first), Rf_asInteger(second), Rf_asReal(same), Rf_asReal(different));
    return R_NilValue;
}

SEXP model_add_sparse(SEXP model, SEXP pair, SEXP otherwise, SEXP rows, SEXP columns, SEXP costs) {
    MODEL_CALL(add_sparse, INTEGER(pair)[0], INTEGER(pair)[1], Rf_asReal(otherwise), INTEGER(rows), INTEGER(columns),
               DOUBLES(costs));
    return R_NilValue;
}

SEXP model_share_table(SEXP model, SEXP shape, SEXP costs) {
    int32_t table;
    MODEL_CALL(share_table, INTEGER(shape)[0], INTEGER(shape)[1], DOUBLES(costs), &table);
    return Rf_ScalarInteger(table);
}

SEXP model_add_shared(SEXP model, SEXP first, SEXP second, SEXP table) {
    MODEL_CALL(add_shared, Rf_asInteger(first), Rf_asInteger(second), Rf_asInteger(table));
    return R_NilValue;
}

SEXP model_add_terms(SEXP model, SEXP table, SEXP first, SEXP second, SEXP weights) {
    MODEL_CALL(add_terms, Rf_asInteger(table), INTEGER(first), INTEGER(second), DOUBLES(weights));
    return R_NilValue;
}

SEXP model_add_function(SEXP model, SEXP variables, SEXP costs) {
    MODEL_CALL(add_function, INTEGERS(variables), DOUBLES(costs));
    return R_NilValue;
}

SEXP model_add_tuples(SEXP model, SEXP variables, SEXP otherwise, SEXP values, SEXP costs) {
    MODEL_CALL(add_tuples, INTEGERS(variables), Rf_asReal(otherwise), INTEGER(values), DOUBLES(costs));
    return R_NilValue;
}

// The coefficients and the bound are whole doubles that fit.
static bool is_int64(double number) { return fabs(number) < 0x1p63 && number == trunc(number); }

// A row of integers is stored as it is given, and not in lowest terms, so that its old snapshots fit. Any other gives
// false.
static bool as_integers(SEXP coefficients, SEXP bound, int64_t **whole) {
    *whole = (int64_t *)R_alloc((size_t)XLENGTH(coefficients), sizeof **whole);
    for (R_xlen_t term = 0; term < XLENGTH(coefficients); term++) {
        if (!is_int64(REAL(coefficients)[term])) return false;
        (*whole)[term] = (int64_t)REAL(coefficients)[term];
    }
    return is_int64(Rf_asReal(bound));
}

#define ADD_ROW(owner, CALL) \
    SEXP owner##_add_row(SEXP owner, SEXP variables, SEXP values, SEXP coefficients, SEXP relation, SEXP bound) { \
        int64_t *whole; \
        if (as_integers(coefficients, bound, &whole)) { \
            CALL(add_row, INTEGER(variables), INTEGER(values), whole, (size_t)XLENGTH(coefficients), \
                 Rf_asInteger(relation), (int64_t)Rf_asReal(bound)); \
        } else { \
            CALL(add_row_f64, INTEGER(variables), INTEGER(values), DOUBLES(coefficients), Rf_asInteger(relation), \
                 Rf_asReal(bound)); \
        } \
        return R_NilValue; \
    }

ADD_ROW(model, MODEL_CALL)
ADD_ROW(bounder, BOUNDER_CALL)

// `indices` holds the four arrays of variables and values, one after another.
SEXP model_add_quadratic_row(SEXP model, SEXP indices, SEXP coefficients, SEXP relation, SEXP bound) {
    const R_xlen_t len = XLENGTH(coefficients);
    const int *first = INTEGER(indices);
    MODEL_CALL(add_quadratic_row_f64, first, first + len, first + 2 * len, first + 3 * len, DOUBLES(coefficients),
               Rf_asInteger(relation), Rf_asReal(bound));
    return R_NilValue;
}

SEXP model_set_row_tolerance(SEXP model, SEXP tolerance) {
    MODEL_CALL(set_row_tolerance, Rf_asReal(tolerance));
    return R_NilValue;
}

SEXP model_add_all_different(SEXP model, SEXP variables) {
    MODEL_CALL(add_all_different, INTEGERS(variables));
    return R_NilValue;
}
