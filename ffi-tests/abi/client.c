// A host compiled against version 1. It must go on working, unchanged, with every later library.
#include "v1/lowbound.h"

#include <stdio.h>

#define REQUIRE(condition) \
    if (!(condition)) return fprintf(stderr, "line %d: %s\n", __LINE__, #condition), 1

static void remember(void *context, double cost, const int32_t *assignment, size_t len) {
    if (len == 2 && assignment[0] >= 0) *(double *)context = cost;
}

int main(void) {
    const int32_t sizes[2] = {2, 3};
    const int64_t table[6] = {4, 2, INT64_MAX, 7, 9, 3};
    const uint8_t second_row[5] = {0, 1, 1, 1, 1};
    lowbound_model *model;
    lowbound_bounder *bounder;
    lowbound_snapshot *snapshot;
    lowbound_outcome outcome;
    int32_t assignment[2];
    int64_t bound;
    double told = 0;

    REQUIRE(lowbound_version() / 1000000 == 1 && lowbound_version() >= LOWBOUND_VERSION);
    REQUIRE(lowbound_model_new(&model) == LOWBOUND_OK);
    REQUIRE(lowbound_model_add_variables(model, sizes, 2) == LOWBOUND_OK);
    REQUIRE(lowbound_model_add_pairwise_i64(model, 0, 1, table, 5) == LOWBOUND_ERROR_ARGUMENT);
    REQUIRE(lowbound_model_add_pairwise_i64(model, 0, 1, table, 6) == LOWBOUND_OK);
    REQUIRE(lowbound_bounder_new(model, &bounder) == LOWBOUND_OK);
    REQUIRE(lowbound_bounder_pop(bounder) == LOWBOUND_ERROR_STATE);

    REQUIRE(lowbound_bounder_set_option(bounder, "seed", "7") == LOWBOUND_OK);
    REQUIRE(lowbound_bounder_set_improved_callback(bounder, remember, &told) == LOWBOUND_OK);
    REQUIRE(lowbound_bounder_solve(bounder, &outcome) == LOWBOUND_OK && outcome == LOWBOUND_OUTCOME_OPTIMAL);
    REQUIRE(lowbound_bounder_best_assignment(bounder, assignment, 2) == LOWBOUND_OK);
    REQUIRE(told == 2 && assignment[0] == 0 && assignment[1] == 1);

    REQUIRE(lowbound_snapshot_new(&snapshot) == LOWBOUND_OK);
    REQUIRE(lowbound_bounder_save(bounder, snapshot) == LOWBOUND_OK);
    REQUIRE(lowbound_bounder_set_domains(bounder, second_row, 5) == LOWBOUND_OK);
    REQUIRE(lowbound_bounder_restore(bounder, snapshot) == LOWBOUND_OK);
    REQUIRE(lowbound_bounder_set_cutoff(bounder, 2.0) == LOWBOUND_OK);
    REQUIRE(lowbound_bounder_run(bounder, &outcome) == LOWBOUND_OK && outcome == LOWBOUND_OUTCOME_PRUNED);
    REQUIRE(lowbound_bounder_bound_i64(bounder, &bound) == LOWBOUND_OK && 2 <= bound && bound <= 3);

    REQUIRE(!lowbound_snapshot_free(snapshot) && !lowbound_bounder_free(bounder) && !lowbound_model_free(model));
    return 0;
}
