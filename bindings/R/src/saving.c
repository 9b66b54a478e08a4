// A model survives saveRDS. R saves no address, but it does save what an external pointer protects. So a model's
// pointer protects a lazy raw vector, which encodes the model when it is read. It comes back as a plain one.
#include "glue.h"

// It needs the headers that glue.h has.
#include <R_ext/Altrep.h>

static R_altrep_class_t lazy_bytes;

static SEXP encode_now(SEXP lazy) { return model_encode(R_altrep_data1(lazy)); }

static SEXP as_saved(SEXP class, SEXP bytes) {
    (void)class;
    return bytes;
}

// Version 2 of R's format knows no lazy vectors. It asks for the length, and then for the bytes, again and again.
static R_xlen_t length_now(SEXP lazy) {
    SEXP model = R_altrep_data1(lazy);
    size_t size;
    MODEL_CALL(encoded_size, &size);
    R_set_altrep_data2(lazy, R_NilValue);
    return (R_xlen_t)size;
}

static void *bytes_now(SEXP lazy, Rboolean writable) {
    (void)writable;
    if (Rf_isNull(R_altrep_data2(lazy))) R_set_altrep_data2(lazy, encode_now(lazy));
    return RAW(R_altrep_data2(lazy));
}

void register_lazy_bytes(DllInfo *library) {
    lazy_bytes = R_make_altraw_class("model_bytes", "lowbound", library);
    R_set_altrep_Serialized_state_method(lazy_bytes, encode_now);
    R_set_altrep_Unserialize_method(lazy_bytes, as_saved);
    R_set_altrep_Length_method(lazy_bytes, length_now);
    R_set_altvec_Dataptr_method(lazy_bytes, bytes_now);
}

void make_savable(SEXP model) { R_SetExternalPtrProtected(model, R_new_altrep(lazy_bytes, model, R_NilValue)); }

SEXP model_encode(SEXP model) {
    size_t size;
    MODEL_CALL(encoded_size, &size);
    SEXP bytes = PROTECT(Rf_allocVector(RAWSXP, (R_xlen_t)size));
    MODEL_CALL(encode, BYTES(bytes));
    UNPROTECT(1);
    return bytes;
}

SEXP model_decode(SEXP bytes) {
    SEXP model = PROTECT(new_model());
    check_reading(model, lowbound_model_decode(model_of(model), BYTES(bytes)));
    UNPROTECT(1);
    return model;
}
