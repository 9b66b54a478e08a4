// The calls that call back. R leaves a callback by longjmp, on an error or an interrupt, and no longjmp may cross the
// library. So the jump is held at the callback's edge, the call is asked to stop, and the jump goes on after it.
#include <R_ext/Utils.h>
#include <setjmp.h>
#include <string.h>

#include "glue.h"

struct watch {
    SEXP stop, improved, progress, found; // functions, or NULL
    SEXP jump;                            // R's record of the jump
    bool jumping, stopping, has_enough;
    double total; // the arguments of the callback under way
    const int32_t *assignment;
    size_t len;
    bool proved;
    double row[5];
    const char *cause;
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

static SEXP assignment_of(const struct watch *watch) {
    SEXP assignment = Rf_allocVector(INTSXP, (R_xlen_t)watch->len);
    for (size_t variable = 0; variable < watch->len; variable++)
        INTEGER(assignment)[variable] = watch->assignment[variable] + 1;
    return assignment;
}

static SEXP tell_improved(void *context) {
    const struct watch *watch = context;
    SEXP assignment = PROTECT(assignment_of(watch));
    Rf_eval(PROTECT(Rf_lang3(watch->improved, PROTECT(Rf_ScalarReal(watch->total)), assignment)), R_GlobalEnv);
    UNPROTECT(3);
    return R_NilValue;
}

static SEXP tell_found(void *context) {
    struct watch *watch = context;
    SEXP cost = PROTECT(Rf_ScalarReal(watch->total)), assignment = PROTECT(assignment_of(watch));
    SEXP call = PROTECT(Rf_lang4(watch->found, cost, assignment, PROTECT(Rf_ScalarLogical(watch->proved))));
    // A function that stores or prints the cost returns it too, which must not end the list.
    SEXP answer = PROTECT(Rf_eval(call, R_GlobalEnv));
    watch->has_enough = Rf_isLogical(answer) && XLENGTH(answer) == 1 && Rf_asLogical(answer) == TRUE;
    UNPROTECT(5);
    return R_NilValue;
}

static SEXP tell_progress(void *context) {
    const struct watch *watch = context;
    SEXP row = PROTECT(Rf_allocVector(REALSXP, sizeof watch->row / sizeof *watch->row));
    memcpy(REAL(row), watch->row, sizeof watch->row);
    Rf_eval(PROTECT(Rf_lang3(watch->progress, row, PROTECT(Rf_mkString(watch->cause)))), R_GlobalEnv);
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

static int32_t on_found(void *context, double cost, const int32_t *assignment, size_t len, uint8_t proved) {
    struct watch *watch = context;
    watch->total = cost;
    watch->assignment = assignment;
    watch->len = len;
    watch->proved = proved;
    enter_r(watch, tell_found);
    return watch->jumping || watch->has_enough;
}

static void on_progress(void *context, double seconds, double bound, double cost, double gap, uint64_t nodes,
                        const char *cause) {
    struct watch *watch = context;
    memcpy(watch->row, (double[]){seconds, bound, cost, gap, (double)nodes}, sizeof watch->row);
    watch->cause = cause;
    enter_r(watch, tell_progress);
}

enum task {
    RUN, SWEEP, ROUND, SOLVE, PROVE, VALUE_BOUNDS, ENUMERATE, MIN_MARGINALS, EXPLAIN, UNDERESTIMATE, MULTIPLIERS
};

// `argument` is the count of sweeps, a path, a list's count, margin and distance, or the vector that gets the results.
static lowbound_status perform(lowbound_bounder *handle, enum task task, SEXP argument, struct watch *watch,
                               lowbound_outcome *outcome) {
    switch (task) {
    case RUN: return lowbound_bounder_run(handle, outcome);
    case SWEEP: return lowbound_bounder_sweep(handle, (uint64_t)Rf_asInteger(argument), outcome);
    case ROUND: return lowbound_bounder_round(handle);
    case SOLVE: return lowbound_bounder_solve(handle, outcome);
    case PROVE: return lowbound_bounder_prove_file(handle, path_or_null(argument), outcome);
    case ENUMERATE: {
        const double *wanted = REAL(argument);
        const uint64_t count = wanted[0] < 0x1p64 ? (uint64_t)wanted[0] : UINT64_MAX;
        return lowbound_bounder_enumerate(handle, count, wanted[1], (int32_t)wanted[2], on_found, watch, outcome);
    }
    case MIN_MARGINALS: return lowbound_bounder_min_marginals(handle, DOUBLES(argument), outcome);
    case EXPLAIN: return lowbound_bounder_explain(handle, BYTES(argument));
    case UNDERESTIMATE:
        return lowbound_bounder_underestimate(handle, REAL(argument), REAL(argument) + 1,
                                              (size_t)XLENGTH(argument) - 1);
    case MULTIPLIERS: return lowbound_bounder_multipliers(handle, DOUBLES(argument));
    default: return lowbound_bounder_value_bounds(handle, DOUBLES(argument));
    }
}

// Gives the outcome's code.
static SEXP work(SEXP bounder, enum task task, SEXP argument, SEXP callbacks) {
    struct watch watch = {.stop = VECTOR_ELT(callbacks, 0),
                          .improved = VECTOR_ELT(callbacks, 1),
                          .progress = VECTOR_ELT(callbacks, 2),
                          .found = VECTOR_ELT(callbacks, 3),
                          .jump = PROTECT(R_MakeUnwindCont())};
    BOUNDER_CALL(set_stop_callback, on_poll, &watch);
    BOUNDER_CALL(set_improved_callback, Rf_isNull(watch.improved) ? NULL : on_improved, &watch);
    BOUNDER_CALL(set_progress_callback, Rf_isNull(watch.progress) ? NULL : on_progress, &watch);

    lowbound_bounder *handle = bounder_of(bounder);
    lowbound_outcome outcome = NA_INTEGER;
    const lowbound_status status = perform(handle, task, argument, &watch, &outcome);
    lowbound_bounder_set_stop_callback(handle, NULL, NULL);
    lowbound_bounder_set_improved_callback(handle, NULL, NULL);
    lowbound_bounder_set_progress_callback(handle, NULL, NULL);
    if (watch.jumping) R_ContinueUnwind(watch.jump);
    (status == LOWBOUND_ERROR_IO ? check_reading : check)(bounder, status);
    UNPROTECT(1);
    return Rf_ScalarInteger(outcome);
}

SEXP run_node(SEXP bounder, SEXP callbacks) { return work(bounder, RUN, R_NilValue, callbacks); }
SEXP sweep_node(SEXP bounder, SEXP count, SEXP callbacks) { return work(bounder, SWEEP, count, callbacks); }
SEXP round_node(SEXP bounder, SEXP callbacks) { return work(bounder, ROUND, R_NilValue, callbacks); }
SEXP solve_node(SEXP bounder, SEXP callbacks) { return work(bounder, SOLVE, R_NilValue, callbacks); }
SEXP prove(SEXP bounder, SEXP path, SEXP callbacks) { return work(bounder, PROVE, path, callbacks); }

SEXP enumerate(SEXP bounder, SEXP wanted, SEXP callbacks) { return work(bounder, ENUMERATE, wanted, callbacks); }

static SEXP filled_by(SEXP bounder, enum task task, SEXPTYPE type, R_xlen_t length, SEXP callbacks) {
    SEXP results = PROTECT(Rf_allocVector(type, length));
    work(bounder, task, results, callbacks);
    UNPROTECT(1);
    return results;
}

SEXP value_bounds(SEXP bounder, SEXP length, SEXP callbacks) {
    return filled_by(bounder, VALUE_BOUNDS, REALSXP, Rf_asInteger(length), callbacks);
}

SEXP explain(SEXP bounder, SEXP length, SEXP callbacks) {
    return filled_by(bounder, EXPLAIN, RAWSXP, Rf_asInteger(length), callbacks);
}

// The constant, and then the terms.
SEXP underestimate(SEXP bounder, SEXP length, SEXP callbacks) {
    return filled_by(bounder, UNDERESTIMATE, REALSXP, (R_xlen_t)Rf_asInteger(length) + 1, callbacks);
}

SEXP multipliers(SEXP bounder, SEXP callbacks) {
    return filled_by(bounder, MULTIPLIERS, REALSXP, (R_xlen_t)REAL(row_count(bounder))[0], callbacks);
}

// The outcome's code, and the totals.
SEXP min_marginals(SEXP bounder, SEXP length, SEXP callbacks) {
    SEXP both = PROTECT(Rf_allocVector(VECSXP, 2));
    SEXP totals = SET_VECTOR_ELT(both, 1, Rf_allocVector(REALSXP, Rf_asInteger(length)));
    SET_VECTOR_ELT(both, 0, work(bounder, MIN_MARGINALS, totals, callbacks));
    UNPROTECT(1);
    return both;
}

SEXP begin_visit(SEXP bounder, SEXP share, SEXP host_bound) {
    uint8_t granted;
    BOUNDER_CALL(begin_visit, Rf_asReal(share), Rf_asReal(host_bound), &granted);
    return Rf_ScalarLogical(granted);
}

SEXP end_visit(SEXP bounder) {
    check(bounder, lowbound_bounder_end_visit(bounder_of(bounder)));
    return R_NilValue;
}
