// When the address space runs out, a call gives an error, the process lives, and the handles work afterwards.
#define _POSIX_C_SOURCE 200809L
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include "check.h"

enum { VARIABLES = 100, FEW_VARIABLES = 40, KIB = 1024 };

static rlim_t original_limit;

static void limit_to(rlim_t bytes) {
    struct rlimit limit;
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0);
    if (!original_limit) original_limit = limit.rlim_cur;
    limit.rlim_cur = bytes;
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
}

static void allow_only(rlim_t more_bytes) {
    FILE *statm = fopen("/proc/self/statm", "r");
    unsigned long pages;
    CHECK(statm && fscanf(statm, "%lu", &pages) == 1);
    fclose(statm);
    limit_to(pages * (rlim_t)sysconf(_SC_PAGESIZE) + more_bytes);
}

static void a_large_table_is_refused(void) {
    const int32_t sizes[2] = {8000, 8000}, row = 1, column = 2, assignment[2] = {1, 2};
    const double cost = 5;
    double total;
    lowbound_model *model;
    OK(lowbound_model_new(&model));
    OK(lowbound_model_add_variables(model, sizes, 2));
    allow_only(8 * KIB * KIB);
    FAILS(MEMORY, lowbound_model_add_sparse(model, 0, 1, 0, &row, &column, &cost, 1));
    limit_to(original_limit);
    CHECK(model_says(model, "memory"));
    CHECK(lowbound_model_evaluate(model, assignment, 2, &total) == LOWBOUND_OK && total == 0);
    OK(lowbound_model_free(model));
}

static lowbound_status work(const lowbound_model *model, lowbound_bounder **bounder, lowbound_snapshot *snapshot) {
    lowbound_outcome outcome;
    lowbound_status status = *bounder ? LOWBOUND_OK : lowbound_bounder_new(model, bounder);
    if (!status) status = lowbound_bounder_set_option(*bounder, "sweeps", "5");
    if (!status) status = lowbound_bounder_set_option(*bounder, "nodes", "3");
    if (!status) status = lowbound_bounder_set_option(*bounder, "roundings", "1");
    if (!status) status = lowbound_bounder_run(*bounder, &outcome);
    if (!status) status = lowbound_bounder_push(*bounder);
    if (!status) status = lowbound_bounder_save(*bounder, snapshot);
    if (!status) status = lowbound_bounder_round(*bounder);
    if (!status) status = lowbound_bounder_solve(*bounder, &outcome);
    return status;
}

static int32_t go_on(void *context, double cost, const int32_t *assignment, size_t len, uint8_t proved) {
    (void)context, (void)cost, (void)assignment, (void)len, (void)proved;
    return 0;
}

static lowbound_status ask(const lowbound_model *model, lowbound_bounder **bounder, lowbound_snapshot *snapshot) {
    const int32_t variables[2] = {0, 1}, values[2] = {0, 0};
    const int64_t ones[2] = {1, 1};
    double constant, reals[3 * FEW_VARIABLES];
    size_t rows;
    lowbound_outcome outcome;
    lowbound_status status = *bounder ? LOWBOUND_OK : lowbound_bounder_new(model, bounder);
    if (!status) status = lowbound_bounder_set_option(*bounder, "sweeps", "5");
    if (!status) status = lowbound_bounder_set_option(*bounder, "nodes", "3");
    if (!status) status = lowbound_bounder_set_option(*bounder, "roundings", "1");
    if (!status) status = lowbound_bounder_add_row(*bounder, variables, values, ones, 2, LOWBOUND_AT_MOST, 1);
    if (!status) status = lowbound_bounder_rows(*bounder, &rows);
    if (!status) status = lowbound_bounder_multipliers(*bounder, reals, rows);
    if (!status) status = lowbound_bounder_underestimate(*bounder, &constant, reals, 3 * FEW_VARIABLES);
    if (!status) status = lowbound_bounder_save(*bounder, snapshot);
    if (!status) status = lowbound_bounder_enumerate(*bounder, 5, INFINITY, 1, go_on, NULL, &outcome);
    if (!status) status = lowbound_bounder_min_marginals(*bounder, reals, 3 * FEW_VARIABLES, &outcome);
    return status;
}

typedef lowbound_status Calls(const lowbound_model *model, lowbound_bounder **bounder, lowbound_snapshot *snapshot);

// Each larger allowance moves the failure to a later allocation.
static void bounding_fails_cleanly_at_every_stage(Calls *calls, int32_t variables) {
    lowbound_model *model = new_dense_model(variables, 1);
    lowbound_status status = LOWBOUND_ERROR_MEMORY;
    int failures = 0;
    for (rlim_t allowance = 0; status; allowance += 64 * KIB + allowance / 4) {
        lowbound_bounder *bounder = NULL;
        lowbound_snapshot *snapshot;
        double cost;
        OK(lowbound_snapshot_new(&snapshot));
        allow_only(allowance);
        status = calls(model, &bounder, snapshot);
        limit_to(original_limit);
        CHECK(status == LOWBOUND_OK || status == LOWBOUND_ERROR_MEMORY);
        failures += status != LOWBOUND_OK;

        OK(calls(model, &bounder, snapshot));
        OK(lowbound_bounder_best_cost(bounder, &cost));
        CHECK(bound_of(bounder) <= cost && cost < INFINITY);
        OK(lowbound_bounder_free(bounder));
        OK(lowbound_snapshot_free(snapshot));
    }
    CHECK(failures > 0);
    OK(lowbound_model_free(model));
}

// The allowance has no room for a thread's stack.
static void a_search_that_gets_no_threads_works_alone(void) {
    lowbound_bounder *bounder = new_dense_bounder(8);
    OK(lowbound_bounder_set_option(bounder, "threads", "2"));
    allow_only(1500 * KIB);
    const lowbound_outcome outcome = outcome_of(lowbound_bounder_solve, bounder);
    limit_to(original_limit);
    CHECK(outcome == LOWBOUND_OUTCOME_OPTIMAL);
    OK(lowbound_bounder_free(bounder));
}

int main(void) {
    // Large blocks go straight back to the system, so that each attempt must ask for them again.
    mallopt(M_MMAP_THRESHOLD, 32 * KIB);
    a_search_that_gets_no_threads_works_alone();
    a_large_table_is_refused();
    bounding_fails_cleanly_at_every_stage(work, VARIABLES);
    bounding_fails_cleanly_at_every_stage(ask, FEW_VARIABLES);
    return 0;
}
