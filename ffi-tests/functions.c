// Functions of three or more variables: what they cost, and that a refused one changes nothing.
#include "check.h"

#define REFUSED(call, words) (FAILS(ARGUMENT, call), CHECK(model_says(model, words)))

static const int32_t scope[3] = {2, 0, 1}, tuples[6] = {1, 0, 1, 0, 1, 1};
static const double table[8] = {9, 8, 7, 6, 5, 4.5, INFINITY, 6};
static const int64_t whole_table[8] = {0, 0, 0, 0, 0, 10, 0, 0};

static void refuse(lowbound_model *model) {
    const int32_t negative[3] = {0, -1, 1}, outside[3] = {0, 1, 3}, repeated[3] = {1, 0, 1};
    FAILS(ARGUMENT, lowbound_model_add_function(NULL, scope, 3, table, 8));
    REFUSED(lowbound_model_add_function(model, NULL, 3, table, 8), "variables is null");
    REFUSED(lowbound_model_add_function(model, scope, 3, NULL, 8), "costs is null");
    REFUSED(lowbound_model_add_function(model, scope, 3, table, 7), "the table");
    REFUSED(lowbound_model_add_function(model, negative, 3, table, 8), "entry 1: the variable is -1");
    REFUSED(lowbound_model_add_function(model, outside, 3, table, 8), "variable 3 is out");
    REFUSED(lowbound_model_add_function(model, repeated, 3, table, 8), "variable 1 twice");
    REFUSED(lowbound_model_add_tuples(model, scope, 3, 1, NULL, table, 1), "values is null");
    REFUSED(lowbound_model_add_tuples(model, scope, 3, 1, negative, table, 1), "the value is -1");
    REFUSED(lowbound_model_add_tuples(model, scope, 3, 1, outside, table, 1), "tuple 0: value 3 is out");
    REFUSED(lowbound_model_add_tuples(model, scope, 3, NAN, tuples, table, 1), "the default");
    FAILS(LIMIT, lowbound_model_add_function(model, scope, SIZE_MAX, table, 8));
    FAILS(LIMIT, lowbound_model_add_tuples(model, scope, 3, 1, tuples, table, SIZE_MAX));
}

// Real costs are solved to a gap of 1e-12.
static void check_optimum(lowbound_bounder *bounder, double optimum) {
    CHECK(outcome_of(lowbound_bounder_solve, bounder) == LOWBOUND_OUTCOME_OPTIMAL);
    CHECK(optimum * (1 - 1e-12) <= bound_of(bounder) && bound_of(bounder) <= optimum);
}

int main(void) {
    const int32_t sizes[3] = {2, 2, 2};
    const double real_costs[2] = {-1, -0.25};
    const int64_t whole_costs[2] = {0, -1};
    lowbound_model *model;
    lowbound_bounder *bounder;
    OK(lowbound_model_new(&model));
    OK(lowbound_model_add_variables(model, sizes, 3));
    OK(lowbound_model_add_function(model, scope, 3, table, 8));
    OK(lowbound_model_add_function_i64(model, scope, 3, whole_table, 8));
    OK(lowbound_model_add_tuples(model, scope, 3, 0, tuples, real_costs, 2));
    OK(lowbound_model_add_tuples_i64(model, scope, 3, 0, tuples, whole_costs, 2));
    refuse(model);
    OK(lowbound_bounder_new(model, &bounder));
    FAILS(STATE, lowbound_model_add_function(model, scope, 3, table, 8));
    check_optimum(bounder, 4.75);
    OK(lowbound_bounder_fix(bounder, 2, 1));
    check_optimum(bounder, 5);
    OK(lowbound_bounder_free(bounder));
    OK(lowbound_model_free(model));
    return 0;
}
