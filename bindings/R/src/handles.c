// Handles as external pointers, tagged with their kind, and statuses as R errors.
#include "glue.h"

enum kind { MODEL, BOUNDER, SNAPSHOT };

static enum kind kind_of(SEXP owner) { return (enum kind)Rf_asInteger(R_ExternalPtrTag(owner)); }

// A bounder refuses to be freed by one of its own callbacks.
static lowbound_status try_release(SEXP owner) {
    void *handle = R_ExternalPtrAddr(owner);
    const lowbound_status status = kind_of(owner) == MODEL     ? lowbound_model_free(handle)
                                   : kind_of(owner) == BOUNDER ? lowbound_bounder_free(handle)
                                                               : lowbound_snapshot_free(handle);
    if (status == LOWBOUND_ERROR_STATE) return status;
    R_ClearExternalPtr(owner);
    R_SetExternalPtrProtected(owner, R_NilValue);
    return LOWBOUND_OK;
}

void release(SEXP owner) { try_release(owner); }

// Passes the handle's message to an R function that raises it.
static void raise_with(const char *function, SEXP owner, lowbound_status status) {
    if (status == LOWBOUND_OK) return;
    char message[1024] = "";
    void *handle = R_ExternalPtrAddr(owner);
    switch (kind_of(owner)) {
    case MODEL: lowbound_model_message(handle, message, sizeof message); break;
    case BOUNDER: lowbound_bounder_message(handle, message, sizeof message); break;
    case SNAPSHOT: lowbound_snapshot_message(handle, message, sizeof message); break;
    }
    SEXP text = PROTECT(Rf_ScalarString(Rf_mkCharCE(*message ? message : lowbound_status_text(status), CE_UTF8)));
    SEXP package = PROTECT(R_FindNamespace(PROTECT(Rf_mkString("lowbound"))));
    Rf_eval(PROTECT(Rf_lang2(Rf_install(function), text)), package);
    UNPROTECT(4);
}

void check(SEXP owner, lowbound_status status) { raise_with("refuse_from_one", owner, status); }
void check_reading(SEXP owner, lowbound_status status) { raise_with("refuse", owner, status); }

// The owner comes before its handle, which an R error in between would otherwise leak.
static SEXP new_owner(enum kind kind) {
    collect_if_grown();
    SEXP tag = PROTECT(Rf_ScalarInteger(kind));
    SEXP owner = PROTECT(R_MakeExternalPtr(NULL, tag, R_NilValue));
    R_RegisterCFinalizer(owner, release);
    UNPROTECT(2);
    return owner;
}

SEXP new_model(void) {
    SEXP owner = PROTECT(new_owner(MODEL));
    lowbound_model *model;
    check(owner, lowbound_model_new(&model));
    R_SetExternalPtrAddr(owner, model);
    make_savable(owner);
    UNPROTECT(1);
    return owner;
}

// An open copy if `parts` is NULL.
static SEXP derived_model(SEXP source, SEXP parts) {
    SEXP owner = PROTECT(new_owner(MODEL));
    lowbound_model *model;
    check(source, Rf_isNull(parts) ? lowbound_model_open_copy(model_of(source), &model)
                                   : lowbound_model_with_parts(model_of(source), Rf_asInteger(parts), &model));
    R_SetExternalPtrAddr(owner, model);
    make_savable(owner);
    UNPROTECT(1);
    return owner;
}

SEXP model_with_parts(SEXP graph, SEXP parts) { return derived_model(graph, parts); }
SEXP model_open_copy(SEXP model) { return derived_model(model, R_NilValue); }

SEXP new_bounder(SEXP model) {
    SEXP owner = PROTECT(new_owner(BOUNDER));
    lowbound_bounder *bounder;
    check(model, lowbound_bounder_new(model_of(model), &bounder));
    R_SetExternalPtrAddr(owner, bounder);
    UNPROTECT(1);
    return owner;
}

SEXP new_snapshot(void) {
    SEXP owner = PROTECT(new_owner(SNAPSHOT));
    lowbound_snapshot *snapshot;
    check(owner, lowbound_snapshot_new(&snapshot));
    R_SetExternalPtrAddr(owner, snapshot);
    UNPROTECT(1);
    return owner;
}

// A saved model comes back with its bytes, and with no address or finaliser.
static bool awaits_decoding(SEXP owner) {
    return !R_ExternalPtrAddr(owner) && TYPEOF(R_ExternalPtrProtected(owner)) == RAWSXP;
}

static void decode_saved(SEXP owner) {
    SEXP decoded = PROTECT(model_decode(R_ExternalPtrProtected(owner)));
    R_RegisterCFinalizer(owner, release);
    make_savable(owner);
    R_SetExternalPtrAddr(owner, R_ExternalPtrAddr(decoded));
    R_ClearExternalPtr(decoded);
    UNPROTECT(1);
}

static void *handle_of(SEXP owner, enum kind kind, const char *name) {
    if (TYPEOF(owner) != EXTPTRSXP || kind_of(owner) != kind) Rf_errorcall(R_NilValue, "expected a %s", name);
    if (awaits_decoding(owner)) decode_saved(owner);
    void *handle = R_ExternalPtrAddr(owner);
    if (!handle)
        Rf_errorcall(R_NilValue, "the %s is closed%s", name, kind == BOUNDER ? ", or did not survive being saved" : "");
    return handle;
}

lowbound_model *model_of(SEXP owner) { return handle_of(owner, MODEL, "model"); }
lowbound_bounder *bounder_of(SEXP owner) { return handle_of(owner, BOUNDER, "bounder"); }
lowbound_snapshot *snapshot_of(SEXP owner) { return handle_of(owner, SNAPSHOT, "snapshot"); }

SEXP is_closed(SEXP owner) { return Rf_ScalarLogical(!R_ExternalPtrAddr(owner) && !awaits_decoding(owner)); }

SEXP close_handle(SEXP owner) {
    check(owner, try_release(owner));
    return R_NilValue;
}
