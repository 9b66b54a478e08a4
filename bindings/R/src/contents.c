// Reading a model's costs and rows back. Indices count from 0 here.
#include "glue.h"

// The numbers of functions and rows, and the top.
SEXP model_contents(SEXP model) {
    size_t functions, rows;
    double top;
    MODEL_CALL(contents, &functions, &rows, &top);
    SEXP numbers = Rf_allocVector(REALSXP, 3);
    REAL(numbers)[0] = (double)functions;
    REAL(numbers)[1] = (double)rows;
    REAL(numbers)[2] = top;
    return numbers;
}

// The list protects its new element.
static SEXP put(SEXP list, R_xlen_t at, SEXPTYPE type, size_t length) {
    return SET_VECTOR_ELT(list, at, Rf_allocVector(type, (R_xlen_t)length));
}

SEXP model_function(SEXP model, SEXP number) {
    const size_t index = (size_t)Rf_asReal(number);
    size_t arity, len;
    MODEL_CALL(function_size, index, &arity, &len);
    SEXP parts = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"variables", "tuples", "costs", "default", ""}));
    SEXP variables = put(parts, 0, INTSXP, arity), values = put(parts, 1, INTSXP, arity * len);
    SEXP costs = put(parts, 2, REALSXP, len), otherwise = put(parts, 3, REALSXP, 1);
    MODEL_CALL(function, index, INTEGERS(variables), REAL(otherwise), INTEGER(values), DOUBLES(costs));
    UNPROTECT(1);
    return parts;
}

SEXP model_row(SEXP model, SEXP number) {
    const size_t index = (size_t)Rf_asReal(number);
    size_t len;
    MODEL_CALL(row_size, index, &len);
    const char *names[] = {"variables", "values", "other_variables", "other_values", "coefficients", "low", "high", ""};
    SEXP parts = PROTECT(Rf_mkNamed(VECSXP, names));
    int *indices[4];
    for (int at = 0; at < 4; at++) indices[at] = INTEGER(put(parts, at, INTSXP, len));
    double *coefficients = REAL(put(parts, 4, REALSXP, len));
    int64_t *whole = (int64_t *)R_alloc(len, sizeof *whole), low, high;
    MODEL_CALL(row, index, indices[0], indices[1], indices[2], indices[3], whole, len, &low, &high);
    for (size_t term = 0; term < len; term++) coefficients[term] = (double)whole[term];
    SET_VECTOR_ELT(parts, 5, Rf_ScalarReal(low == INT64_MIN ? R_NegInf : (double)low));
    SET_VECTOR_ELT(parts, 6, Rf_ScalarReal(high == INT64_MAX ? R_PosInf : (double)high));
    UNPROTECT(1);
    return parts;
}
