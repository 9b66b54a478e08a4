// Registers the entry points with R.
#include <R_ext/Visibility.h>

#include "glue.h"

// Any function may be cast through void (*)(void) without a warning.
#define REGISTER(name, count, ...) {#name, (DL_FUNC)(void (*)(void))name, count},

attribute_visible void R_init_lowbound(DllInfo *library) {
    static const R_CallMethodDef methods[] = {ENTRY_POINTS(REGISTER){NULL, NULL, 0}};
    R_registerRoutines(library, NULL, methods, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
    R_forceSymbols(library, TRUE);
    register_lazy_bytes(library);
}
