// The R code checks types and indices, and counts from 0 before it calls here.
#ifndef GLUE_H
#define GLUE_H

#define R_NO_REMAP
#include <Rinternals.h>
#include <lowbound.h>

// An external pointer that frees its handle when it is collected.
SEXP new_model(void);
SEXP new_snapshot(void);
// Frees the handle now. R cannot see its size, and may be slow to collect it.
void release(SEXP owner);

lowbound_model *model_of(SEXP owner);
lowbound_bounder *bounder_of(SEXP owner);
lowbound_snapshot *snapshot_of(SEXP owner);

// Raises a failed status as an R error, with the message of the owner's handle.
void check(SEXP owner, lowbound_status status);

// These call a function on the `model` or `bounder` in scope.
#define MODEL_CALL(verb, ...) check(model, lowbound_model_##verb(model_of(model), __VA_ARGS__))
#define BOUNDER_CALL(verb, ...) check(bounder, lowbound_bounder_##verb(bounder_of(bounder), __VA_ARGS__))

#define DOUBLES(vector) REAL(vector), (size_t)XLENGTH(vector)
#define INTEGERS(vector) INTEGER(vector), (size_t)XLENGTH(vector)
#define BYTES(vector) RAW(vector), (size_t)XLENGTH(vector)

static inline const char *text_or_null(SEXP text) {
    return Rf_isNull(text) ? NULL : Rf_translateCharUTF8(STRING_ELT(text, 0));
}

// What R may call: each name, its number of parameters, and their types.
#define ENTRY_POINTS(X) \
    X(model_new, 1, SEXP) \
    X(model_read, 3, SEXP, SEXP, SEXP) \
    X(model_sizes, 1, SEXP) \
    X(model_maximizes, 1, SEXP) \
    X(model_add_constant, 2, SEXP, SEXP) \
    X(model_add_unary, 3, SEXP, SEXP, SEXP) \
    X(model_add_pairwise, 4, SEXP, SEXP, SEXP, SEXP) \
    X(model_add_potts, 5, SEXP, SEXP, SEXP, SEXP, SEXP) \
    X(model_evaluate, 2, SEXP, SEXP) \
    X(new_bounder, 1, SEXP) \
    X(set_option, 3, SEXP, SEXP, SEXP) \
    X(set_domains, 2, SEXP, SEXP) \
    X(fix_value, 3, SEXP, SEXP, SEXP) \
    X(remove_value, 3, SEXP, SEXP, SEXP) \
    X(push_node, 1, SEXP) \
    X(pop_node, 1, SEXP) \
    X(set_cutoff, 2, SEXP, SEXP) \
    X(set_constant, 2, SEXP, SEXP) \
    X(set_unary, 3, SEXP, SEXP, SEXP) \
    X(set_pairwise, 4, SEXP, SEXP, SEXP, SEXP) \
    X(save_snapshot, 1, SEXP) \
    X(restore_snapshot, 2, SEXP, SEXP) \
    X(run_node, 2, SEXP, SEXP) \
    X(sweep_node, 3, SEXP, SEXP, SEXP) \
    X(round_node, 2, SEXP, SEXP) \
    X(solve_node, 3, SEXP, SEXP, SEXP) \
    X(statistic, 2, SEXP, SEXP) \
    X(bound, 1, SEXP) \
    X(estimate, 1, SEXP) \
    X(best_cost, 1, SEXP) \
    X(value_bounds, 2, SEXP, SEXP) \
    X(probabilities, 2, SEXP, SEXP) \
    X(scores, 2, SEXP, SEXP) \
    X(live_values, 2, SEXP, SEXP) \
    X(twins, 4, SEXP, SEXP, SEXP, SEXP) \
    X(branch, 1, SEXP) \
    X(best_assignment, 2, SEXP, SEXP)

#define DECLARE(name, count, ...) SEXP name(__VA_ARGS__);
ENTRY_POINTS(DECLARE)

#endif
