// The calls that call back. R leaves a callback by longjmp, on an error or an interrupt, and no longjmp may cross the
// library. So the jump is held at the callback's edge, the call is asked to stop, and the jump goes on after it.
#include <R_ext/Utils.h>
#include <setjmp.h>
#include <stdbool.h>

#include "glue.h"

struct watch {
    SEXP stop, improved; // functions, or NULL
    SEXP jump;           // R's record of the jump
    bool jumping, stopping;
    double total; // the arguments of the callback under way
    const int32_t *assignment;
    size_t len;
};

static void hold_jump(void *edge, Rboolean jumping) {
    if (jumping) longjmp(*(jmp_buf *)edge, 1);
}

static void enter_r(struct watch *watch, SEXP (*body)(void *)) {
    jmp_buf edge;
    if (watch->jumping) return;
    if (setjmp(edge))
        watch->jumping = true;
    else
        R_UnwindProtect(body, watch, hold_jump, &edge, watch->jump);
}

static SEXP ask_stop(void *context) {
    struct watch *watch = context;
    R_CheckUserInterrupt();
    if (Rf_isNull(watch->stop)) return R_NilValue;
    SEXP call = PROTECT(Rf_lang2(watch->stop, PROTECT(Rf_ScalarReal(watch->total))));
    watch->stopping |= Rf_asLogical(PROTECT(Rf_eval(call, R_GlobalEnv))) == TRUE;
    UNPROTECT(3);
    return R_NilValue;
}

static SEXP tell_improved(void *context) {
    const struct watch *watch = context;
    SEXP assignment = PROTECT(Rf_allocVector(INTSXP, (R_xlen_t)watch->len));
    for (size_t variable = 0; variable < watch->len; variable++)
        INTEGER(assignment)[variable] = watch->assignment[variable] + 1;
    Rf_eval(PROTECT(Rf_lang3(watch->improved, PROTECT(Rf_ScalarReal(watch->total)), assignment)), R_GlobalEnv);
    UNPROTECT(3);
    return R_NilValue;
}

static int32_t on_poll(void *context, double bound) {
    struct watch *watch = context;
    watch->total = bound;
    enter_r(watch, ask_stop);
    return watch->jumping || watch->stopping;
}

static void on_improved(void *context, double cost, const int32_t *assignment, size_t len) {
    struct watch *watch = context;
    watch->total = cost;
    watch->assignment = assignment;
    watch->len = len;
    enter_r(watch, tell_improved);
}

enum task { RUN, SWEEP, ROUND, SOLVE };

// Gives the outcome's code.
static SEXP work(SEXP bounder, enum task task, uint64_t sweeps, SEXP stop, SEXP improved) {
    struct watch watch = {.stop = stop, .improved = improved, .jump = PROTECT(R_MakeUnwindCont())};
    BOUNDER_CALL(set_stop_callback, on_poll, &watch);
    BOUNDER_CALL(set_improved_callback, Rf_isNull(improved) ? NULL : on_improved, &watch);

    lowbound_bounder *handle = bounder_of(bounder);
    lowbound_outcome outcome = NA_INTEGER;
    lowbound_status status = task == RUN     ? lowbound_bounder_run(handle, &outcome)
                             : task == SWEEP ? lowbound_bounder_sweep(handle, sweeps, &outcome)
                             : task == ROUND ? lowbound_bounder_round(handle)
                                             : lowbound_bounder_solve(handle, &outcome);
    lowbound_bounder_set_stop_callback(handle, NULL, NULL);
    lowbound_bounder_set_improved_callback(handle, NULL, NULL);
    if (watch.jumping) R_ContinueUnwind(watch.jump);
    check(bounder, status);
    UNPROTECT(1);
    return Rf_ScalarInteger(outcome);
}

SEXP run_node(SEXP bounder, SEXP stop) { return work(bounder, RUN, 0, stop, R_NilValue); }
SEXP round_node(SEXP bounder, SEXP stop) { return work(bounder, ROUND, 0, stop, R_NilValue); }
SEXP solve_node(SEXP bounder, SEXP stop, SEXP improved) { return work(bounder, SOLVE, 0, stop, improved); }

SEXP sweep_node(SEXP bounder, SEXP count, SEXP stop) {
    return work(bounder, SWEEP, (uint64_t)Rf_asInteger(count), stop, R_NilValue);
}
