// Every function refuses null pointers, wrong lengths, wrong indices and NaN, and then has changed nothing.
#include "check.h"

#define REFUSED(call) FAILS(ARGUMENT, call)

// Every refused call gets its outputs from here.
static struct {
    double reals[8];
    int64_t integers[8];
    int32_t indices[8];
    uint8_t flags[8];
    char text[8];
    size_t size;
    uint64_t count;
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
    check_node(bounder);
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
