// Building, reading and evaluating a model.
#include "glue.h"

SEXP model_new(SEXP sizes) {
    SEXP model = PROTECT(new_model());
    MODEL_CALL(add_variables, INTEGERS(sizes));
    UNPROTECT(1);
    return model;
}

SEXP model_read(SEXP path, SEXP format, SEXP evidence) {
    SEXP model = PROTECT(new_model());
    MODEL_CALL(read_file, text_or_null(path), text_or_null(format), text_or_null(evidence));
    UNPROTECT(1);
    return model;
}

SEXP model_sizes(SEXP model) {
    size_t count;
    MODEL_CALL(variables, &count);
    SEXP sizes = Rf_allocVector(INTSXP, (R_xlen_t)count);
    MODEL_CALL(domain_sizes, INTEGERS(sizes));
    return sizes;
}

SEXP model_maximizes(SEXP model) {
    lowbound_sense sense;
    MODEL_CALL(sense, &sense);
    return Rf_ScalarLogical(sense == LOWBOUND_MAXIMIZE);
}

SEXP model_add_constant(SEXP model, SEXP cost) {
    MODEL_CALL(add_constant, Rf_asReal(cost));
    return R_NilValue;
}

SEXP model_add_unary(SEXP model, SEXP variable, SEXP costs) {
    MODEL_CALL(add_unary, Rf_asInteger(variable), DOUBLES(costs));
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

SEXP model_evaluate(SEXP model, SEXP assignment) {
    double cost;
    MODEL_CALL(evaluate, INTEGERS(assignment), &cost);
    return Rf_ScalarReal(cost);
}
