// Changing a bounder's options, node, costs, rows and warm start.
#include "glue.h"

SEXP set_option(SEXP bounder, SEXP name, SEXP value) {
    BOUNDER_CALL(set_option, text_or_null(name), text_or_null(value));
    return R_NilValue;
}

// The name, the default and the help of each option in turn.
SEXP option_texts(void) {
    const char *(*const columns[3])(size_t) = {lowbound_option_name, lowbound_option_default, lowbound_option_help};
    R_xlen_t count = 0;
    while (lowbound_option_name((size_t)count)) count++;
    SEXP texts = PROTECT(Rf_allocVector(STRSXP, 3 * count));
    for (R_xlen_t at = 0; at < 3 * count; at++) SET_STRING_ELT(texts, at, Rf_mkChar(columns[at % 3]((size_t)at / 3)));
    UNPROTECT(1);
    return texts;
}

SEXP set_domains(SEXP bounder, SEXP allowed) {
    BOUNDER_CALL(set_domains, BYTES(allowed));
    return R_NilValue;
}

SEXP fix_value(SEXP bounder, SEXP variable, SEXP value) {
    BOUNDER_CALL(fix, Rf_asInteger(variable), Rf_asInteger(value));
    return R_NilValue;
}

SEXP remove_value(SEXP bounder, SEXP variable, SEXP value) {
    BOUNDER_CALL(remove, Rf_asInteger(variable), Rf_asInteger(value));
    return R_NilValue;
}

SEXP offer(SEXP bounder, SEXP assignment) {
    uint8_t kept;
    BOUNDER_CALL(offer, INTEGERS(assignment), &kept);
    return Rf_ScalarLogical(kept);
}

SEXP push_node(SEXP bounder) {
    check(bounder, lowbound_bounder_push(bounder_of(bounder)));
    return R_NilValue;
}

SEXP pop_node(SEXP bounder) {
    check(bounder, lowbound_bounder_pop(bounder_of(bounder)));
    return R_NilValue;
}

SEXP set_cutoff(SEXP bounder, SEXP cutoff) {
    BOUNDER_CALL(set_cutoff, Rf_asReal(cutoff));
    return R_NilValue;
}

SEXP set_constant(SEXP bounder, SEXP cost) {
    BOUNDER_CALL(set_constant, Rf_asReal(cost));
    return R_NilValue;
}

SEXP set_unary(SEXP bounder, SEXP variable, SEXP costs) {
    BOUNDER_CALL(set_unary, Rf_asInteger(variable), DOUBLES(costs));
    return R_NilValue;
}

SEXP set_pairwise(SEXP bounder, SEXP first, SEXP second, SEXP costs) {
    BOUNDER_CALL(set_pairwise, Rf_asInteger(first), Rf_asInteger(second), DOUBLES(costs));
    return R_NilValue;
}

SEXP switch_row(SEXP bounder, SEXP row, SEXP on) {
    BOUNDER_CALL(switch_row, (size_t)Rf_asInteger(row), (uint8_t)Rf_asLogical(on));
    return R_NilValue;
}

SEXP row_count(SEXP bounder) {
    size_t count;
    BOUNDER_CALL(rows, &count);
    return Rf_ScalarReal((double)count);
}

SEXP save_snapshot(SEXP bounder) {
    SEXP snapshot = PROTECT(new_snapshot());
    BOUNDER_CALL(save, snapshot_of(snapshot));
    size_t size;
    check(snapshot, lowbound_snapshot_size(snapshot_of(snapshot), &size));
    SEXP bytes = Rf_allocVector(RAWSXP, (R_xlen_t)size);
    check(snapshot, lowbound_snapshot_encode(snapshot_of(snapshot), BYTES(bytes)));
    release(snapshot);
    UNPROTECT(1);
    return bytes;
}

SEXP restore_snapshot(SEXP bounder, SEXP bytes) {
    SEXP snapshot = PROTECT(new_snapshot());
    check(snapshot, lowbound_snapshot_decode(snapshot_of(snapshot), BYTES(bytes)));
    BOUNDER_CALL(restore, snapshot_of(snapshot));
    release(snapshot);
    UNPROTECT(1);
    return R_NilValue;
}
