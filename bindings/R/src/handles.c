// Handles as external pointers, tagged with their kind, and statuses as R errors.
#include "glue.h"

enum kind { MODEL, BOUNDER, SNAPSHOT };

static enum kind kind_of(SEXP owner) { return (enum kind)Rf_asInteger(R_ExternalPtrTag(owner)); }

void release(SEXP owner) {
    void *handle = R_ExternalPtrAddr(owner);
    switch (kind_of(owner)) {
    case MODEL: lowbound_model_free(handle); break;
    case BOUNDER: lowbound_bounder_free(handle); break;
    case SNAPSHOT: lowbound_snapshot_free(handle); break;
    }
    R_ClearExternalPtr(owner);
}

void check(SEXP owner, lowbound_status status) {
    if (status == LOWBOUND_OK) return;
    char message[1024] = "";
    void *handle = R_ExternalPtrAddr(owner);
    switch (kind_of(owner)) {
    case MODEL: lowbound_model_message(handle, message, sizeof message); break;
    case BOUNDER: lowbound_bounder_message(handle, message, sizeof message); break;
    case SNAPSHOT: lowbound_snapshot_message(handle, message, sizeof message); break;
    }
    Rf_errorcall(R_NilValue, "%s", *message ? message : lowbound_status_text(status));
}

// The owner comes before its handle, which an R error in between would otherwise leak.
static SEXP new_owner(enum kind kind) {
    SEXP tag = PROTECT(Rf_ScalarInteger(kind));
    SEXP owner = PROTECT(R_MakeExternalPtr(NULL, tag, R_NilValue));
    R_RegisterCFinalizer(owner, release);
    UNPROTECT(2);
    return owner;
}

SEXP new_model(void) {
    SEXP owner = new_owner(MODEL);
    lowbound_model *model;
    check(owner, lowbound_model_new(&model));
    R_SetExternalPtrAddr(owner, model);
    return owner;
}

SEXP new_bounder(SEXP model) {
    SEXP owner = new_owner(BOUNDER);
    lowbound_bounder *bounder;
    check(model, lowbound_bounder_new(model_of(model), &bounder));
    R_SetExternalPtrAddr(owner, bounder);
    return owner;
}

SEXP new_snapshot(void) {
    SEXP owner = new_owner(SNAPSHOT);
    lowbound_snapshot *snapshot;
    check(owner, lowbound_snapshot_new(&snapshot));
    R_SetExternalPtrAddr(owner, snapshot);
    return owner;
}

static void *handle_of(SEXP owner, enum kind kind, const char *name) {
    if (TYPEOF(owner) != EXTPTRSXP || kind_of(owner) != kind) Rf_errorcall(R_NilValue, "expected a %s", name);
    void *handle = R_ExternalPtrAddr(owner);
    if (!handle) Rf_errorcall(R_NilValue, "a %s does not survive being saved: make it again", name);
    return handle;
}

lowbound_model *model_of(SEXP owner) { return handle_of(owner, MODEL, "model"); }
lowbound_bounder *bounder_of(SEXP owner) { return handle_of(owner, BOUNDER, "bounder"); }
lowbound_snapshot *snapshot_of(SEXP owner) { return handle_of(owner, SNAPSHOT, "snapshot"); }
