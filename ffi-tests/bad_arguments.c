// Every function refuses null pointers, wrong lengths, wrong indices and NaN, and then has changed nothing.
#include "check.h"

#define REFUSED(call) FAILS(ARGUMENT, call)
#define MODEL_REFUSES(call, words) (REFUSED(call), CHECK(model_says(model, words)))
#define BOUNDER_REFUSES(call, words) (REFUSED(call), CHECK(bounder_says(bounder, words)))

// Every refused call gets its outputs from here.
static struct {
    double reals[8];
    int64_t integers[8];
    int32_t indices[8];
    uint8_t flags[8];
    char text[8];
    size_t size;
    uint64_t count;
    lowbound_model *model;
    lowbound_bounder *bounder;
} out, untouched;

// The model has variables of 2 and 3 values.
static const int32_t sizes[2] = {2, 3}, zeros[6] = {0}, negative[2] = {0, -1}, too_large[2] = {0, 3};
static const double reals[6] = {5, 4, 3, 2, 1, 6};
static const int64_t integers[6] = {5, 4, 3, 2, 1, 6};

// For a function that ends in an array and its length. The arguments before them follow `len`.
#define CHECKS_ARRAY(function, array, len, ...)     \
    REFUSED(function(__VA_ARGS__, NULL, len));      \
    REFUSED(function(__VA_ARGS__, array, len - 1)); \
    REFUSED(function(__VA_ARGS__, array, len + 1)); \
    REFUSED(function(__VA_ARGS__, array, SIZE_MAX))

// The same, where the message must name the array.
#define NAMES_ARRAY(refuses, function, name, array, len, ...)           \
    refuses(function(__VA_ARGS__, NULL, len), name " is null");         \
    refuses(function(__VA_ARGS__, array, len - 1), name " has length"); \
    refuses(function(__VA_ARGS__, array, len + 1), name " has length"); \
    refuses(function(__VA_ARGS__, array, SIZE_MAX), name " has length")

#define CHECKS_QUERY(function, handle, output) \
    REFUSED(function(NULL, output));           \
    REFUSED(function(handle, NULL))

#define CHECKS_ARRAY_QUERY(function, handle, array, len) \
    REFUSED(function(NULL, array, len));                 \
    CHECKS_ARRAY(function, array, len, handle)

#define CHECKS_UNARY(function, handle, costs) \
    REFUSED(function(NULL, 0, costs, 2));     \
    REFUSED(function(handle, -1, costs, 2));  \
    REFUSED(function(handle, 2, costs, 2));   \
    CHECKS_ARRAY(function, costs, 2, handle, 0)

// For a function whose arguments after the handle start with two variables.
#define CHECKS_PAIR(function, handle, ...)         \
    REFUSED(function(NULL, 0, 1, __VA_ARGS__));    \
    REFUSED(function(handle, -1, 1, __VA_ARGS__)); \
    REFUSED(function(handle, 0, -1, __VA_ARGS__)); \
    REFUSED(function(handle, 2, 1, __VA_ARGS__));  \
    REFUSED(function(handle, 0, 2, __VA_ARGS__));  \
    REFUSED(function(handle, 1, 1, __VA_ARGS__))

#define CHECKS_TABLE(function, handle, costs) \
    CHECKS_PAIR(function, handle, costs, 6);  \
    CHECKS_ARRAY(function, costs, 6, handle, 0, 1)

#define CHECKS_BUILDERS(suffix, costs)                                                              \
    REFUSED(lowbound_model_add_constant##suffix(NULL, 1));                                          \
    CHECKS_UNARY(lowbound_model_add_unary##suffix, model, costs);                                   \
    CHECKS_TABLE(lowbound_model_add_pairwise##suffix, model, costs);                                \
    CHECKS_PAIR(lowbound_model_add_potts##suffix, model, 1, 2);                                     \
    CHECKS_PAIR(lowbound_model_add_sparse##suffix, model, 1, zeros, zeros, costs, 2);               \
    REFUSED(lowbound_model_add_sparse##suffix(model, 0, 1, 1, NULL, zeros, costs, 2));              \
    REFUSED(lowbound_model_add_sparse##suffix(model, 0, 1, 1, zeros, NULL, costs, 2));              \
    REFUSED(lowbound_model_add_sparse##suffix(model, 0, 1, 1, zeros, zeros, NULL, 2));              \
    REFUSED(lowbound_model_add_sparse##suffix(model, 0, 1, 1, negative, zeros, costs, 2));          \
    REFUSED(lowbound_model_add_sparse##suffix(model, 0, 1, 1, zeros, too_large, costs, 2));         \
    FAILS(LIMIT, lowbound_model_add_sparse##suffix(model, 0, 1, 1, zeros, zeros, costs, SIZE_MAX)); \
    REFUSED(lowbound_model_share_table##suffix(NULL, 2, 3, costs, 6, out.indices));                 \
    REFUSED(lowbound_model_share_table##suffix(model, -2, -3, costs, 6, out.indices));              \
    REFUSED(lowbound_model_share_table##suffix(model, 2, 3, costs, 5, out.indices));                \
    REFUSED(lowbound_model_share_table##suffix(model, 2, 3, NULL, 6, out.indices));                 \
    REFUSED(lowbound_model_share_table##suffix(model, 2, 3, costs, 6, NULL))

#define CHECKS_EVALUATE(function, cost)           \
    REFUSED(function(NULL, zeros, 2, cost));      \
    REFUSED(function(model, NULL, 2, cost));      \
    REFUSED(function(model, zeros, 3, cost));     \
    REFUSED(function(model, negative, 2, cost));  \
    REFUSED(function(model, too_large, 2, cost)); \
    REFUSED(function(model, zeros, 2, NULL))

#define CHECKS_MESSAGE(function, handle)  \
    REFUSED(function(NULL, out.text, 8)); \
    REFUSED(function(handle, NULL, 8));   \
    REFUSED(function(handle, out.text, 0))

#define CHECKS_VALUE(function, ...)                \
    REFUSED(function(NULL, 0, 0 __VA_ARGS__));     \
    REFUSED(function(bounder, -1, 0 __VA_ARGS__)); \
    REFUSED(function(bounder, 2, 0 __VA_ARGS__));  \
    REFUSED(function(bounder, 0, -1 __VA_ARGS__)); \
    REFUSED(function(bounder, 0, 2 __VA_ARGS__))

// Function 1 has one variable and two tuples.
#define CHECKS_FUNCTION(function, costs)                                                                            \
    REFUSED(function(NULL, 1, out.indices, 1, costs, out.indices + 1, costs + 1, 2));                               \
    MODEL_REFUSES(function(model, 4, out.indices, 1, costs, out.indices + 1, costs + 1, 2), "function 4 is out");   \
    MODEL_REFUSES(function(model, 1, NULL, 1, costs, out.indices + 1, costs + 1, 2), "variables is null");          \
    MODEL_REFUSES(function(model, 1, out.indices, 2, costs, out.indices + 2, costs + 1, 2), "variables has len");   \
    MODEL_REFUSES(function(model, 1, out.indices, 1, NULL, out.indices + 1, costs + 1, 2), "default_cost is null"); \
    MODEL_REFUSES(function(model, 1, out.indices, 1, costs, NULL, costs + 1, 2), "values is null");                 \
    NAMES_ARRAY(MODEL_REFUSES, function, "costs", costs + 1, 2, model, 1, out.indices, 1, costs, out.indices + 1)

#define CHECKS_ROW(function, costs)                                                                            \
    REFUSED(function(NULL, zeros, zeros, costs, 2, LOWBOUND_EQUAL, 1));                                        \
    BOUNDER_REFUSES(function(bounder, NULL, zeros, costs, 2, LOWBOUND_EQUAL, 1), "variables is null");         \
    BOUNDER_REFUSES(function(bounder, zeros, NULL, costs, 2, LOWBOUND_EQUAL, 1), "values is null");            \
    BOUNDER_REFUSES(function(bounder, zeros, zeros, NULL, 2, LOWBOUND_EQUAL, 1), "coefficients is null");      \
    BOUNDER_REFUSES(function(bounder, zeros, zeros, costs, 2, 0, 1), "relation is 0");                         \
    BOUNDER_REFUSES(function(bounder, negative, zeros, costs, 2, LOWBOUND_EQUAL, 1), "1: the variable is -1"); \
    BOUNDER_REFUSES(function(bounder, zeros, negative, costs, 2, LOWBOUND_EQUAL, 1), "1: the value is -1");    \
    BOUNDER_REFUSES(function(bounder, too_large, zeros, costs, 2, LOWBOUND_EQUAL, 1), "1: variable 3 is out"); \
    BOUNDER_REFUSES(function(bounder, zeros, too_large, costs, 2, LOWBOUND_EQUAL, 1), "1: value 3 is out");    \
    FAILS(LIMIT, function(bounder, zeros, zeros, costs, SIZE_MAX, LOWBOUND_EQUAL, 1));                         \
    CHECK(bounder_says(bounder, "terms pass the limit"))

#define CHECKS_MARGINALS(function, totals)                                                  \
    REFUSED(function(NULL, totals, 5, out.indices));                                        \
    BOUNDER_REFUSES(function(bounder, NULL, 5, out.indices), "totals is null");             \
    BOUNDER_REFUSES(function(bounder, totals, 4, out.indices), "totals has length 4");      \
    BOUNDER_REFUSES(function(bounder, totals, 6, out.indices), "totals has length 6");      \
    BOUNDER_REFUSES(function(bounder, totals, SIZE_MAX, out.indices), "totals has length"); \
    BOUNDER_REFUSES(function(bounder, totals, 5, NULL), "outcome is null")

static void check_model(lowbound_model *model) {
    const int32_t huge = INT32_MAX;
    int32_t table;
    REFUSED(lowbound_model_new(NULL));
    REFUSED(lowbound_model_add_variables(NULL, sizes, 2));
    REFUSED(lowbound_model_add_variables(model, NULL, 2));
    REFUSED(lowbound_model_add_variables(model, negative, 2));
    FAILS(LIMIT, lowbound_model_add_variables(model, &huge, 1));
    FAILS(LIMIT, lowbound_model_add_variables(model, sizes, SIZE_MAX));
    OK(lowbound_model_add_variables(model, NULL, 0));
    CHECKS_BUILDERS(, reals);
    CHECKS_BUILDERS(_i64, integers);

    OK(lowbound_model_share_table(model, 2, 3, reals, 6, &table));
    CHECKS_PAIR(lowbound_model_add_shared, model, table);
    REFUSED(lowbound_model_add_shared(model, 1, 0, table));
    REFUSED(lowbound_model_add_shared(model, 0, 1, table + 1));
    REFUSED(lowbound_model_add_shared(model, 0, 1, -1));

    CHECKS_QUERY(lowbound_model_variables, model, &out.size);
    CHECKS_QUERY(lowbound_model_values, model, &out.size);
    CHECKS_QUERY(lowbound_model_sense, model, out.indices);
    CHECKS_QUERY(lowbound_bounder_new, model, &out.bounder);
    CHECKS_ARRAY_QUERY(lowbound_model_domain_sizes, model, out.indices, 2);
    CHECKS_EVALUATE(lowbound_model_evaluate, out.reals);
    CHECKS_EVALUATE(lowbound_model_evaluate_i64, out.integers);
    CHECKS_MESSAGE(lowbound_model_message, model);
}

static void check_model_costs(lowbound_model *model, double bad, lowbound_status status) {
    const double costs[6] = {1, bad, 1, 1, 1, 1};
    CHECK(lowbound_model_add_constant(model, bad) == status);
    CHECK(lowbound_model_add_unary(model, 0, costs, 2) == status && model_says(model, "value 1"));
    CHECK(lowbound_model_add_pairwise(model, 0, 1, costs, 6) == status && model_says(model, "column 1"));
    CHECK(lowbound_model_add_sparse(model, 0, 1, bad, zeros, zeros, costs, 1) == status);
    CHECK(lowbound_model_add_sparse(model, 0, 1, 1, zeros, zeros, costs, 2) == status);
    CHECK(lowbound_model_add_potts(model, 0, 1, 1, bad) == status);
    CHECK(lowbound_model_share_table(model, 2, 3, costs, 6, out.indices) == status);
}

static void check_contents(const lowbound_model *model) {
    size_t size;
    REFUSED(lowbound_model_contents(NULL, &out.size, &size, out.reals));
    MODEL_REFUSES(lowbound_model_contents(model, NULL, &out.size, out.reals), "functions is null");
    MODEL_REFUSES(lowbound_model_contents(model, &out.size, NULL, out.reals), "rows is null");
    MODEL_REFUSES(lowbound_model_contents(model, &out.size, &size, NULL), "top is null");
    REFUSED(lowbound_model_function_size(NULL, 0, &out.size, &size));
    MODEL_REFUSES(lowbound_model_function_size(model, 0, NULL, &out.size), "arity is null");
    MODEL_REFUSES(lowbound_model_function_size(model, 0, &out.size, NULL), "len is null");
    MODEL_REFUSES(lowbound_model_function_size(model, 4, &out.size, &size), "function 4 is out of range");
    MODEL_REFUSES(lowbound_model_function_size(model, SIZE_MAX, &size, &out.size), "the model has 4");
    CHECKS_FUNCTION(lowbound_model_function, out.reals);
    CHECKS_FUNCTION(lowbound_model_function_i64, out.integers);
    REFUSED(lowbound_model_open_copy(NULL, &out.model));
    MODEL_REFUSES(lowbound_model_open_copy(model, NULL), "copy is null");

    // The folder does not exist, so no mistake can leave a file behind.
    REFUSED(lowbound_model_write_file(NULL, "missing/a.cfn", NULL, out.reals));
    MODEL_REFUSES(lowbound_model_write_file(model, NULL, "cfn", out.reals), "path is null");
    MODEL_REFUSES(lowbound_model_write_file(model, "missing/a.cfn", "novel", out.reals), "novel");
    MODEL_REFUSES(lowbound_model_write_file(model, "missing/a.cfn", "\xff", out.reals), "format is not UTF-8");
    MODEL_REFUSES(lowbound_model_write_file(model, "missing/a", NULL, out.reals), "suffix");
    MODEL_REFUSES(lowbound_model_write_file(model, "missing/a.cfn.gz", NULL, out.reals), "compression");
    FAILS(UNSUPPORTED, lowbound_model_write_file(model, "missing/a.uai", NULL, out.reals));
    CHECK(model_says(model, "uai is read, but not written"));
    FAILS(IO, lowbound_model_write_file(model, "missing/a.cfn", NULL, out.reals));
    CHECK(model_says(model, "missing/a.cfn"));
}

// Passes null for the pointer with the number `missing`, if there is one.
static lowbound_status read_row(const lowbound_model *model, size_t index, size_t len, int missing) {
    int32_t *indices[4] = {out.indices, out.indices + 2, out.indices + 4, out.indices + 6};
    int64_t *integers[3] = {out.integers, out.integers + 2, out.integers + 3};
    if (missing < 4) indices[missing] = NULL;
    else if (missing < 7) integers[missing - 4] = NULL;
    return lowbound_model_row(model, index, indices[0], indices[1], indices[2], indices[3], integers[0], len,
                              integers[1], integers[2]);
}

static void check_model_rows(void) {
    enum { POINTERS = 7 };
    const char *const causes[POINTERS] = {
        "variables is null",    "values is null", "other_variables is null", "other_values is null",
        "coefficients is null", "low is null",    "high is null"};
    lowbound_model *model = new_dense_model(2, 1);
    lowbound_bounder *bounder;
    OK(lowbound_model_add_row(model, zeros, zeros, integers, 1, LOWBOUND_AT_MOST, 1));
    REFUSED(lowbound_model_row_size(NULL, 0, &out.size));
    MODEL_REFUSES(lowbound_model_row_size(model, 0, NULL), "len is null");
    MODEL_REFUSES(lowbound_model_row_size(model, 1, &out.size), "row 1 is out of range");
    REFUSED(read_row(NULL, 0, 1, POINTERS));
    MODEL_REFUSES(read_row(model, 1, 1, POINTERS), "row 1 is out of range");
    MODEL_REFUSES(read_row(model, SIZE_MAX, 1, POINTERS), "the model has 1");
    MODEL_REFUSES(read_row(model, 0, 0, POINTERS), "length 0, but 1");
    MODEL_REFUSES(read_row(model, 0, 2, POINTERS), "length 2, but 1");
    MODEL_REFUSES(read_row(model, 0, SIZE_MAX, POINTERS), "but 1 is needed");
    for (int missing = 0; missing < POINTERS; missing++) MODEL_REFUSES(read_row(model, 0, 1, missing), causes[missing]);

    OK(lowbound_bounder_new(model, &bounder));
    BOUNDER_REFUSES(lowbound_bounder_switch_row(bounder, 0, 0), "row 0 is the model's own");
    NAMES_ARRAY(BOUNDER_REFUSES, lowbound_bounder_multipliers, "multipliers", out.reals, 1, bounder);
    OK(lowbound_bounder_free(bounder));
    OK(lowbound_model_free(model));
}

static void check_added_rows(lowbound_bounder *bounder) {
    const int64_t too_much[2] = {INT64_MAX, 1};
    const double not_numbers[2] = {1, NAN}, infinite[2] = {1, INFINITY};
    const lowbound_relation equal = LOWBOUND_EQUAL;
    size_t rows;
    CHECKS_ROW(lowbound_bounder_add_row, integers);
    CHECKS_ROW(lowbound_bounder_add_row_f64, reals);
    FAILS(LIMIT, lowbound_bounder_add_row(bounder, zeros, zeros, too_much, 2, equal, 1));
    CHECK(bounder_says(bounder, "variable 0, value 0"));
    BOUNDER_REFUSES(lowbound_bounder_add_row_f64(bounder, zeros, zeros, not_numbers, 2, equal, 1), "coefficient NaN");
    BOUNDER_REFUSES(lowbound_bounder_add_row_f64(bounder, zeros, zeros, infinite, 2, equal, 1), "coefficient inf");
    BOUNDER_REFUSES(lowbound_bounder_add_row_f64(bounder, zeros, zeros, reals, 2, equal, NAN), "bound NaN");
    BOUNDER_REFUSES(lowbound_bounder_add_row_f64(bounder, zeros, zeros, reals, 2, equal, INFINITY), "bound inf");
    REFUSED(lowbound_bounder_rows(NULL, &out.size));
    BOUNDER_REFUSES(lowbound_bounder_rows(bounder, NULL), "count is null");
    REFUSED(lowbound_bounder_switch_row(NULL, 0, 0));
    BOUNDER_REFUSES(lowbound_bounder_switch_row(bounder, 0, 0), "row 0 is out of range");
    BOUNDER_REFUSES(lowbound_bounder_switch_row(bounder, SIZE_MAX, 1), "the bounder has 0");
    CHECK(lowbound_bounder_rows(bounder, &rows) == LOWBOUND_OK && rows == 0);
}

static void check_reasons(lowbound_bounder *bounder) {
    REFUSED(lowbound_bounder_explain(NULL, out.flags, 5));
    NAMES_ARRAY(BOUNDER_REFUSES, lowbound_bounder_explain, "allowed", out.flags, 5, bounder);
    FAILS(STATE, lowbound_bounder_explain(bounder, out.flags, 5));
    CHECK(bounder_says(bounder, "no prune to explain"));
    REFUSED(lowbound_bounder_underestimate(NULL, out.reals, out.reals + 1, 5));
    BOUNDER_REFUSES(lowbound_bounder_underestimate(bounder, NULL, out.reals, 5), "constant is null");
    NAMES_ARRAY(BOUNDER_REFUSES, lowbound_bounder_underestimate, "terms", out.reals + 1, 5, bounder, out.reals);
    REFUSED(lowbound_bounder_multipliers(NULL, out.reals, 0));
    BOUNDER_REFUSES(lowbound_bounder_multipliers(bounder, out.reals, 1), "multipliers has length 1");
    OK(lowbound_bounder_multipliers(bounder, NULL, 0));
}

static int32_t never(void *context, double cost, const int32_t *assignment, size_t len, uint8_t proved) {
    (void)context, (void)cost, (void)assignment, (void)len, (void)proved;
    CHECK(!"a refused call lists nothing");
    return 1;
}

static void check_lists(lowbound_bounder *bounder) {
    REFUSED(lowbound_bounder_enumerate(NULL, 1, 0, 1, never, NULL, out.indices));
    BOUNDER_REFUSES(lowbound_bounder_enumerate(bounder, 0, 0, 1, never, NULL, out.indices), "at least 1 assignment");
    BOUNDER_REFUSES(lowbound_bounder_enumerate(bounder, 1, -1, 1, never, NULL, out.indices), "within is -1");
    BOUNDER_REFUSES(lowbound_bounder_enumerate(bounder, 1, NAN, 1, never, NULL, out.indices), "within is NaN");
    BOUNDER_REFUSES(lowbound_bounder_enumerate(bounder, 1, 0, 0, never, NULL, out.indices), "distance must be");
    BOUNDER_REFUSES(lowbound_bounder_enumerate(bounder, 1, 0, -1, never, NULL, out.indices), "distance is -1");
    BOUNDER_REFUSES(lowbound_bounder_enumerate(bounder, 1, 0, 1, NULL, NULL, out.indices), "callback is null");
    BOUNDER_REFUSES(lowbound_bounder_enumerate(bounder, 1, 0, 1, never, NULL, NULL), "outcome is null");
    CHECKS_MARGINALS(lowbound_bounder_min_marginals, out.reals);
    CHECKS_MARGINALS(lowbound_bounder_min_marginals_i64, out.integers);
    CHECK(bound_of(bounder) == -INFINITY);
}

static int32_t never_write(void *context, const uint8_t *bytes, size_t len) {
    (void)context, (void)bytes, (void)len;
    CHECK(!"a refused call writes nothing");
    return 1;
}

static void check_proofs(lowbound_bounder *bounder) {
    const char *path = "/no/such/folder/proof";
    REFUSED(lowbound_bounder_prove(NULL, never_write, NULL, out.indices));
    BOUNDER_REFUSES(lowbound_bounder_prove(bounder, NULL, NULL, out.indices), "callback is null");
    BOUNDER_REFUSES(lowbound_bounder_prove(bounder, never_write, NULL, NULL), "outcome is null");
    REFUSED(lowbound_bounder_prove_file(NULL, path, out.indices));
    BOUNDER_REFUSES(lowbound_bounder_prove_file(bounder, NULL, out.indices), "path is null");
    BOUNDER_REFUSES(lowbound_bounder_prove_file(bounder, path, NULL), "outcome is null");
    FAILS(IO, lowbound_bounder_prove_file(bounder, path, out.indices));
    CHECK(bounder_says(bounder, path) && bound_of(bounder) == -INFINITY);
}

static void check_node(lowbound_bounder *bounder) {
    const double not_numbers[6] = {1, NAN, 1, 1, 1, 1};
    CHECKS_ARRAY_QUERY(lowbound_bounder_set_domains, bounder, out.flags, 5);
    CHECKS_VALUE(lowbound_bounder_fix, );
    CHECKS_VALUE(lowbound_bounder_remove, );
    REFUSED(lowbound_bounder_push(NULL));
    REFUSED(lowbound_bounder_pop(NULL));
    FAILS(STATE, lowbound_bounder_pop(bounder));
    REFUSED(lowbound_bounder_set_cutoff(NULL, 1));
    REFUSED(lowbound_bounder_set_cutoff_i64(NULL, 1));
    REFUSED(lowbound_bounder_set_cutoff(bounder, NAN));
    REFUSED(lowbound_bounder_set_constant(NULL, 1));
    REFUSED(lowbound_bounder_set_constant_i64(NULL, 1));
    REFUSED(lowbound_bounder_set_constant(bounder, NAN));
    CHECKS_UNARY(lowbound_bounder_set_unary, bounder, reals);
    CHECKS_UNARY(lowbound_bounder_set_unary_i64, bounder, integers);
    REFUSED(lowbound_bounder_set_unary(bounder, 0, not_numbers, 2));
    CHECKS_TABLE(lowbound_bounder_set_pairwise, bounder, reals);
    CHECKS_TABLE(lowbound_bounder_set_pairwise_i64, bounder, integers);
    REFUSED(lowbound_bounder_set_pairwise(bounder, 0, 1, not_numbers, 6));
}

static void check_settings(lowbound_bounder *bounder) {
    REFUSED(lowbound_bounder_set_option(NULL, "seed", "1"));
    REFUSED(lowbound_bounder_set_option(bounder, NULL, "1"));
    REFUSED(lowbound_bounder_set_option(bounder, "seed", NULL));
    REFUSED(lowbound_bounder_set_option(bounder, "seed", "\xff"));
    REFUSED(lowbound_bounder_set_option(bounder, "rank", "0"));
    REFUSED(lowbound_bounder_set_option(bounder, "tolerance", "nan"));
    REFUSED(lowbound_bounder_set_option(bounder, "colour", "red"));
    CHECK(bounder_says(bounder, "colour"));
    REFUSED(lowbound_bounder_statistic(NULL, "runs", &out.count));
    REFUSED(lowbound_bounder_statistic(bounder, NULL, &out.count));
    REFUSED(lowbound_bounder_statistic(bounder, "runs", NULL));
    REFUSED(lowbound_bounder_statistic(bounder, "walks", &out.count));
    REFUSED(lowbound_bounder_statistic(bounder, "sdp.walks", &out.count));
    REFUSED(lowbound_bounder_statistic(bounder, "branching.calls", &out.count));
    REFUSED(lowbound_bounder_set_progress_callback(NULL, NULL, NULL));
    CHECK(!lowbound_option_name(SIZE_MAX) && !lowbound_option_default(SIZE_MAX) && !lowbound_option_help(SIZE_MAX));
    REFUSED(lowbound_bounder_set_stop_callback(NULL, NULL, NULL));
    REFUSED(lowbound_bounder_set_improved_callback(NULL, NULL, NULL));
    CHECKS_MESSAGE(lowbound_bounder_message, bounder);
}

#define AND_FLAGS , out.flags, 2

static void check_results(lowbound_bounder *bounder) {
    CHECKS_QUERY(lowbound_bounder_run, bounder, out.indices);
    CHECKS_QUERY(lowbound_bounder_solve, bounder, out.indices);
    REFUSED(lowbound_bounder_sweep(NULL, 1, out.indices));
    REFUSED(lowbound_bounder_sweep(bounder, 1, NULL));
    REFUSED(lowbound_bounder_round(NULL));
    CHECKS_QUERY(lowbound_bounder_bound, bounder, out.reals);
    CHECKS_QUERY(lowbound_bounder_bound_i64, bounder, out.integers);
    CHECKS_QUERY(lowbound_bounder_estimate, bounder, out.reals);
    CHECKS_QUERY(lowbound_bounder_best_cost, bounder, out.reals);
    CHECKS_QUERY(lowbound_bounder_best_cost_i64, bounder, out.integers);
    CHECKS_ARRAY_QUERY(lowbound_bounder_value_bounds, bounder, out.reals, 5);
    CHECKS_ARRAY_QUERY(lowbound_bounder_value_bounds_i64, bounder, out.integers, 5);
    CHECKS_ARRAY_QUERY(lowbound_bounder_live_values, bounder, out.flags, 5);
    CHECKS_ARRAY_QUERY(lowbound_bounder_probabilities, bounder, out.reals, 5);
    CHECKS_ARRAY_QUERY(lowbound_bounder_scores, bounder, out.reals, 2);
    CHECKS_ARRAY_QUERY(lowbound_bounder_best_assignment, bounder, out.indices, 2);
    FAILS(STATE, lowbound_bounder_best_assignment(bounder, out.indices, 2));
    CHECKS_VALUE(lowbound_bounder_twins, AND_FLAGS);
    CHECKS_ARRAY(lowbound_bounder_twins, out.flags, 2, bounder, 0, 0);
    REFUSED(lowbound_bounder_branch(NULL, out.indices, out.indices + 1));
    REFUSED(lowbound_bounder_branch(bounder, NULL, out.indices));
    REFUSED(lowbound_bounder_branch(bounder, out.indices, NULL));
}

static void check_snapshot(lowbound_bounder *bounder) {
    lowbound_snapshot *snapshot;
    REFUSED(lowbound_snapshot_new(NULL));
    OK(lowbound_snapshot_new(&snapshot));
    CHECKS_QUERY(lowbound_bounder_save, bounder, snapshot);
    CHECKS_QUERY(lowbound_bounder_restore, bounder, snapshot);
    CHECKS_QUERY(lowbound_snapshot_size, snapshot, &out.size);
    REFUSED(lowbound_snapshot_encode(NULL, out.flags, 1));
    REFUSED(lowbound_snapshot_encode(snapshot, out.flags, 1));
    REFUSED(lowbound_snapshot_decode(NULL, out.flags, 8));
    REFUSED(lowbound_snapshot_decode(snapshot, NULL, 8));
    REFUSED(lowbound_snapshot_decode(snapshot, out.flags, SIZE_MAX));
    FAILS(SNAPSHOT, lowbound_snapshot_decode(snapshot, out.flags, 8));
    CHECKS_MESSAGE(lowbound_snapshot_message, snapshot);
    OK(lowbound_snapshot_free(snapshot));
}

static void check_texts(lowbound_bounder *bounder) {
    char whole[256], cut[256];
    REFUSED(lowbound_bounder_set_option(bounder, "\xc3\xa9", "1"));
    OK(lowbound_bounder_message(bounder, whole, sizeof whole));
    const size_t accent = (size_t)(strstr(whole, "\xc3\xa9") - whole);
    OK(lowbound_bounder_message(bounder, cut, accent + 2));
    CHECK(strlen(cut) == accent && strncmp(cut, whole, accent) == 0);

    for (lowbound_status status = LOWBOUND_OK; status <= LOWBOUND_ERROR_INTERNAL; status++)
        for (lowbound_status other = -1; other < status; other++)
            CHECK(strcmp(lowbound_status_text(status), lowbound_status_text(other)) != 0);
}

int main(void) {
    lowbound_model *model;
    lowbound_bounder *bounder;
    memset(&out, 0x5a, sizeof out);
    memset(&untouched, 0x5a, sizeof untouched);

    OK(lowbound_model_new(&model));
    OK(lowbound_model_add_variables(model, sizes, 2));
    check_model(model);
    check_model_costs(model, NAN, LOWBOUND_ERROR_ARGUMENT);
    check_model_costs(model, -INFINITY, LOWBOUND_ERROR_ARGUMENT);
    check_model_costs(model, 1e300, LOWBOUND_ERROR_LIMIT);
    OK(lowbound_model_add_pairwise(model, 0, 1, reals, 6));

    OK(lowbound_bounder_new(model, &bounder));
    FAILS(STATE, lowbound_model_add_constant(model, 1));
    check_contents(model);
    check_model_rows();
    check_node(bounder);
    check_added_rows(bounder);
    check_reasons(bounder);
    check_lists(bounder);
    check_proofs(bounder);
    check_settings(bounder);
    check_results(bounder);
    check_snapshot(bounder);
    check_texts(bounder);

    CHECK(memcmp(&out, &untouched, sizeof out) == 0);
    CHECK(outcome_of(lowbound_bounder_solve, bounder) == LOWBOUND_OUTCOME_OPTIMAL && bound_of(bounder) == 1);
    OK(lowbound_bounder_free(bounder));
    OK(lowbound_model_free(model));
    return 0;
}
