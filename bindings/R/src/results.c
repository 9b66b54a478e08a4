// What a bounder has proved, found and counted.
#include "glue.h"

static SEXP new_vector(SEXPTYPE type, SEXP length) { return Rf_allocVector(type, Rf_asInteger(length)); }

static SEXP number(SEXP bounder, lowbound_status (*query)(const lowbound_bounder *, double *)) {
    double result;
    check(bounder, query(bounder_of(bounder), &result));
    return Rf_ScalarReal(result);
}

SEXP bound(SEXP bounder) { return number(bounder, lowbound_bounder_bound); }
SEXP estimate(SEXP bounder) { return number(bounder, lowbound_bounder_estimate); }
SEXP best_cost(SEXP bounder) { return number(bounder, lowbound_bounder_best_cost); }

#define VECTOR_QUERY(verb, type, ELEMENTS) \
    SEXP verb(SEXP bounder, SEXP length) { \
        SEXP result = new_vector(type, length); \
        BOUNDER_CALL(verb, ELEMENTS(result)); \
        return result; \
    }

VECTOR_QUERY(probabilities, REALSXP, DOUBLES)
VECTOR_QUERY(scores, REALSXP, DOUBLES)
VECTOR_QUERY(live_values, RAWSXP, BYTES)
VECTOR_QUERY(best_assignment, INTSXP, INTEGERS)

SEXP twins(SEXP bounder, SEXP variable, SEXP value, SEXP length) {
    SEXP flags = new_vector(RAWSXP, length);
    BOUNDER_CALL(twins, Rf_asInteger(variable), Rf_asInteger(value), BYTES(flags));
    return flags;
}

SEXP branch(SEXP bounder) {
    SEXP choice = Rf_allocVector(INTSXP, 2);
    BOUNDER_CALL(branch, &INTEGER(choice)[0], &INTEGER(choice)[1]);
    return choice;
}

SEXP statistic(SEXP bounder, SEXP name) {
    uint64_t count;
    BOUNDER_CALL(statistic, text_or_null(name), &count);
    return Rf_ScalarReal((double)count);
}
