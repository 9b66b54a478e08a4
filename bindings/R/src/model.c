// Making, reading or writing a model, and asking about it.
#include "glue.h"

SEXP model_new(SEXP maximizes) {
    SEXP model = PROTECT(new_model());
    MODEL_CALL(set_sense, Rf_asLogical(maximizes) ? LOWBOUND_MAXIMIZE : LOWBOUND_MINIMIZE);
    UNPROTECT(1);
    return model;
}

SEXP model_read(SEXP path, SEXP format, SEXP evidence, SEXP row_tolerance) {
    SEXP model = PROTECT(new_model());
    if (!Rf_isNull(row_tolerance)) model_set_row_tolerance(model, row_tolerance);
    check_reading(model, lowbound_model_read_file(model_of(model), path_or_null(path), text_or_null(format),
                                                  path_or_null(evidence)));
    UNPROTECT(1);
    return model;
}

SEXP model_parse(SEXP bytes, SEXP format, SEXP evidence, SEXP row_tolerance) {
    SEXP model = PROTECT(new_model());
    if (!Rf_isNull(row_tolerance)) model_set_row_tolerance(model, row_tolerance);
    check_reading(model,
                  lowbound_model_read_buffer(model_of(model), BYTES(bytes), text_or_null(format), BYTES(evidence)));
    UNPROTECT(1);
    return model;
}

SEXP model_write(SEXP model, SEXP path, SEXP format) {
    double rounding;
    check_reading(model,
                  lowbound_model_write_file(model_of(model), path_or_null(path), text_or_null(format), &rounding));
    return Rf_ScalarReal(rounding);
}

SEXP model_sizes(SEXP model) {
    size_t count;
    MODEL_CALL(variables, &count);
    SEXP sizes = PROTECT(Rf_allocVector(INTSXP, (R_xlen_t)count));
    MODEL_CALL(domain_sizes, INTEGERS(sizes));
    UNPROTECT(1);
    return sizes;
}

SEXP model_maximizes(SEXP model) {
    lowbound_sense sense;
    MODEL_CALL(sense, &sense);
    return Rf_ScalarLogical(sense == LOWBOUND_MAXIMIZE);
}

SEXP model_evaluate(SEXP model, SEXP assignment) {
    double cost;
    MODEL_CALL(evaluate, INTEGERS(assignment), &cost);
    return Rf_ScalarReal(cost);
}

SEXP model_count(SEXP model, SEXP name) {
    uint64_t count;
    MODEL_CALL(count, text_or_null(name), &count);
    return Rf_ScalarReal((double)count);
}

// Returns the text that a function gives in its last three arguments, which the caller names.
#define RETURN_TEXT(...) \
    char *buffer = NULL; \
    size_t capacity = 0, length; \
    MODEL_CALL(__VA_ARGS__); \
    capacity = length + 1; \
    buffer = R_alloc(capacity, 1); \
    MODEL_CALL(__VA_ARGS__); \
    return Rf_ScalarString(Rf_mkCharCE(buffer, CE_UTF8))

SEXP model_format(SEXP model) { RETURN_TEXT(format, buffer, capacity, &length); }
SEXP model_warnings(SEXP model) { RETURN_TEXT(warnings, buffer, capacity, &length); }

SEXP model_variable_name(SEXP model, SEXP variable) {
    RETURN_TEXT(variable_name, Rf_asInteger(variable), buffer, capacity, &length);
}

SEXP model_value_name(SEXP model, SEXP variable, SEXP value) {
    RETURN_TEXT(value_name, Rf_asInteger(variable), Rf_asInteger(value), buffer, capacity, &length);
}
