// The R code checks types and indices, and counts from 0 before it calls here.
#ifndef GLUE_H
#define GLUE_H

#define R_NO_REMAP
#include <R_ext/Rdynload.h>
#include <Rinternals.h>
#include <lowbound.h>
#include <stdbool.h>

// An external pointer that frees its handle when it is collected.
SEXP new_model(void);
SEXP new_snapshot(void);
// Frees the handle now. R cannot see its size, and may be slow to collect it.
void release(SEXP owner);
// Runs the collector if the process has taken much memory since it last did.
void collect_if_grown(void);

void register_lazy_bytes(DllInfo *library);
void make_savable(SEXP model);

lowbound_model *model_of(SEXP owner);
lowbound_bounder *bounder_of(SEXP owner);
lowbound_snapshot *snapshot_of(SEXP owner);

// Raises a failed status as an R error, with the message of the owner's handle. Its indices count from 1.
void check(SEXP owner, lowbound_status status);
// The same for a message about a file, which keeps the file's numbering.
void check_reading(SEXP owner, lowbound_status status);

// These call a function on the `model` or `bounder` in scope.
#define MODEL_CALL(verb, ...) check(model, lowbound_model_##verb(model_of(model), __VA_ARGS__))
#define BOUNDER_CALL(verb, ...) check(bounder, lowbound_bounder_##verb(bounder_of(bounder), __VA_ARGS__))

#define DOUBLES(vector) REAL(vector), (size_t)XLENGTH(vector)
#define INTEGERS(vector) INTEGER(vector), (size_t)XLENGTH(vector)
#define BYTES(vector) RAW(vector), (size_t)XLENGTH(vector)

static inline const char *text_or_null(SEXP text) {
    return Rf_isNull(text) ? NULL : Rf_translateCharUTF8(STRING_ELT(text, 0));
}

// A path is bytes. Translating it would spoil those that the locale lacks.
static inline const char *path_or_null(SEXP path) { return Rf_isNull(path) ? NULL : CHAR(STRING_ELT(path, 0)); }

// What R may call: each name, its number of parameters, and their types.
#define ENTRY_POINTS(X) \
    X(model_new, 1, SEXP) \
    X(model_read, 4, SEXP, SEXP, SEXP, SEXP) \
    X(model_parse, 4, SEXP, SEXP, SEXP, SEXP) \
    X(model_with_parts, 2, SEXP, SEXP) \
    X(model_open_copy, 1, SEXP) \
    X(model_write, 3, SEXP, SEXP, SEXP) \
    X(model_contents, 1, SEXP) \
    X(model_function, 2, SEXP, SEXP) \
    X(model_row, 2, SEXP, SEXP) \
    X(model_encode, 1, SEXP) \
    X(model_decode, 1, SEXP) \
    X(model_sizes, 1, SEXP) \
    X(model_maximizes, 1, SEXP) \
    X(model_add_variables, 2, SEXP, SEXP) \
    X(model_add_constant, 2, SEXP, SEXP) \
    X(model_add_unary, 3, SEXP, SEXP, SEXP) \
    X(model_add_unaries, 2, SEXP, SEXP) \
    X(model_add_pairwise, 4, SEXP, SEXP, SEXP, SEXP) \
    X(model_add_potts, 5, SEXP, SEXP, SEXP, SEXP, SEXP) \
    X(model_add_sparse, 6, SEXP, SEXP, SEXP, SEXP, SEXP, SEXP) \
    X(model_share_table, 3, SEXP, SEXP, SEXP) \
    X(model_add_shared, 4, SEXP, SEXP, SEXP, SEXP) \
    X(model_add_terms, 5, SEXP, SEXP, SEXP, SEXP, SEXP) \
    X(model_add_function, 3, SEXP, SEXP, SEXP) \
    X(model_add_tuples, 5, SEXP, SEXP, SEXP, SEXP, SEXP) \
    X(model_add_row, 6, SEXP, SEXP, SEXP, SEXP, SEXP, SEXP) \
    X(model_add_quadratic_row, 5, SEXP, SEXP, SEXP, SEXP, SEXP) \
    X(model_set_row_tolerance, 2, SEXP, SEXP) \
    X(model_add_all_different, 2, SEXP, SEXP) \
    X(model_evaluate, 2, SEXP, SEXP) \
    X(model_count, 2, SEXP, SEXP) \
    X(model_format, 1, SEXP) \
    X(model_warnings, 1, SEXP) \
    X(model_variable_name, 2, SEXP, SEXP) \
    X(model_value_name, 3, SEXP, SEXP, SEXP) \
    X(is_closed, 1, SEXP) \
    X(close_handle, 1, SEXP) \
    X(option_texts, 0, void) \
    X(new_bounder, 1, SEXP) \
    X(set_option, 3, SEXP, SEXP, SEXP) \
    X(set_domains, 2, SEXP, SEXP) \
    X(fix_value, 3, SEXP, SEXP, SEXP) \
    X(remove_value, 3, SEXP, SEXP, SEXP) \
    X(offer, 2, SEXP, SEXP) \
    X(push_node, 1, SEXP) \
    X(pop_node, 1, SEXP) \
    X(set_cutoff, 2, SEXP, SEXP) \
    X(set_constant, 2, SEXP, SEXP) \
    X(set_unary, 3, SEXP, SEXP, SEXP) \
    X(set_pairwise, 4, SEXP, SEXP, SEXP, SEXP) \
    X(bounder_add_row, 6, SEXP, SEXP, SEXP, SEXP, SEXP, SEXP) \
    X(switch_row, 3, SEXP, SEXP, SEXP) \
    X(row_count, 1, SEXP) \
    X(save_snapshot, 1, SEXP) \
    X(restore_snapshot, 2, SEXP, SEXP) \
    X(run_node, 2, SEXP, SEXP) \
    X(sweep_node, 3, SEXP, SEXP, SEXP) \
    X(round_node, 2, SEXP, SEXP) \
    X(solve_node, 2, SEXP, SEXP) \
    X(prove, 3, SEXP, SEXP, SEXP) \
    X(value_bounds, 3, SEXP, SEXP, SEXP) \
    X(enumerate, 3, SEXP, SEXP, SEXP) \
    X(min_marginals, 3, SEXP, SEXP, SEXP) \
    X(explain, 3, SEXP, SEXP, SEXP) \
    X(underestimate, 3, SEXP, SEXP, SEXP) \
    X(multipliers, 2, SEXP, SEXP) \
    X(begin_visit, 3, SEXP, SEXP, SEXP) \
    X(end_visit, 1, SEXP) \
    X(statistic, 2, SEXP, SEXP) \
    X(bound, 1, SEXP) \
    X(estimate, 1, SEXP) \
    X(best_cost, 1, SEXP) \
    X(probabilities, 2, SEXP, SEXP) \
    X(scores, 2, SEXP, SEXP) \
    X(live_values, 2, SEXP, SEXP) \
    X(twins, 4, SEXP, SEXP, SEXP, SEXP) \
    X(branch, 1, SEXP) \
    X(best_assignment, 2, SEXP, SEXP)

#define DECLARE(name, count, ...) SEXP name(__VA_ARGS__);
ENTRY_POINTS(DECLARE)

#endif
