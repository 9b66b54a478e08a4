// Many terms at once, maximising, parts, and a model's bytes.
#include "check.h"

#define REFUSED(call, words) (FAILS(ARGUMENT, call), CHECK(model_says(model, words)))

static const int32_t sizes[3] = {2, 2, 2}, first[3] = {0, 2, 0}, second[3] = {1, 1, 2}, sides[3] = {0, 1, 1};
static const int64_t weights[3] = {1, 2, 4};

// The cuts of a triangle. Its table is number 0.
static lowbound_model *new_triangle(void) {
    const double cut[4] = {0, 1, 1, 0};
    lowbound_model *model;
    int32_t table;
    OK(lowbound_model_new(&model));
    OK(lowbound_model_add_variables(model, sizes, 3));
    OK(lowbound_model_share_table(model, 2, 2, cut, 4, &table));
    OK(lowbound_model_add_terms_i64(model, table, first, second, weights, 3));
    OK(lowbound_model_set_sense(model, LOWBOUND_MAXIMIZE));
    return model;
}

static double total_of(const lowbound_model *model) {
    double total;
    OK(lowbound_model_evaluate(model, sides, 3, &total));
    return total;
}

static lowbound_model *new_copy(const lowbound_model *model) {
    size_t size;
    OK(lowbound_model_encoded_size(model, &size));
    uint8_t *bytes = malloc(size);
    REFUSED(lowbound_model_encode(model, bytes, size - 1), "length");
    REFUSED(lowbound_model_encode(model, NULL, size), "bytes is null");
    OK(lowbound_model_encode(model, bytes, size));
    lowbound_model *copy;
    OK(lowbound_model_new(&copy));
    FAILS(PARSE, lowbound_model_decode(copy, bytes, size - 1));
    FAILS(ARGUMENT, lowbound_model_decode(copy, NULL, size));
    OK(lowbound_model_decode(copy, bytes, size));
    FAILS(STATE, lowbound_model_decode(copy, bytes, size));
    free(bytes);
    return copy;
}

static void a_cut_is_maximised(void) {
    lowbound_model *model = new_triangle();
    lowbound_sense sense;
    OK(lowbound_model_sense(model, &sense));
    lowbound_bounder *bounder;
    OK(lowbound_bounder_new(model, &bounder));
    CHECK(sense == LOWBOUND_MAXIMIZE && outcome_of(lowbound_bounder_solve, bounder) == LOWBOUND_OUTCOME_OPTIMAL);
    CHECK(bound_of(bounder) == 6);
    FAILS(STATE, lowbound_model_set_sense(model, LOWBOUND_MINIMIZE));
    FAILS(STATE, lowbound_model_add_terms_i64(model, 0, first, second, weights, 3));
    OK(lowbound_bounder_free(bounder));
    OK(lowbound_model_free(model));
}

static void refused_terms_change_nothing(void) {
    const int32_t negative[3] = {1, -1, 2};
    const int64_t forbidding[3] = {1, 1, INT64_MAX};
    lowbound_model *model = new_triangle();
    REFUSED(lowbound_model_set_sense(model, 0), "sense is 0");
    REFUSED(lowbound_model_add_terms_i64(model, 1, first, second, weights, 3), "shared table 1 is out of range");
    REFUSED(lowbound_model_add_terms_i64(model, 0, NULL, second, weights, 3), "first is null");
    REFUSED(lowbound_model_add_terms_i64(model, 0, first, NULL, weights, 3), "second is null");
    REFUSED(lowbound_model_add_terms(model, 0, first, second, NULL, 3), "weights is null");
    REFUSED(lowbound_model_add_terms_i64(model, 0, first, negative, weights, 3), "term 1: second is -1");
    REFUSED(lowbound_model_add_terms_i64(model, 0, first, second, forbidding, 3), "term 2: the weight is not");
    FAILS(LIMIT, lowbound_model_add_terms_i64(model, 0, first, second, weights, (size_t)1 << 40));
    OK(lowbound_model_add_terms(model, 0, NULL, NULL, NULL, 0));
    CHECK(total_of(model) == 5);
    OK(lowbound_model_free(model));
}

static void a_copy_is_frozen_only_if_its_model_was(void) {
    const double halves[3] = {0.5, 0.5, 0.5};
    lowbound_model *model = new_triangle(), *open = new_copy(model);
    OK(lowbound_model_add_terms(open, 0, first, second, halves, 3));
    OK(lowbound_model_add_constant(model, 10));
    CHECK(total_of(open) == 6 && total_of(model) == 15);

    lowbound_model *frozen = new_copy(model);
    FAILS(STATE, lowbound_model_add_constant(frozen, 1));
    CHECK(total_of(frozen) == 15);
    OK(lowbound_model_free(model));
    OK(lowbound_model_free(open));
    OK(lowbound_model_free(frozen));
}

static void unary_costs_come_in_bulk(void) {
    const int64_t whole[6] = {10, 0, 0, 20, 0, 40};
    const double odd[6] = {1, 1, 1, 1, NAN, 1};
    lowbound_model *model = new_triangle();
    OK(lowbound_model_add_unaries_i64(model, whole, 6));
    REFUSED(lowbound_model_add_unaries_i64(model, whole, 5), "length");
    REFUSED(lowbound_model_add_unaries(model, NULL, 6), "costs is null");
    REFUSED(lowbound_model_add_unaries(model, odd, 6), "variable 2, value 0");
    CHECK(total_of(model) == 75);
    FAILS(STATE, lowbound_model_add_unaries_i64(model, whole, 6));
    lowbound_model *parts = NULL;
    REFUSED(lowbound_model_with_parts(model, 3, &parts), "variable 0 has unary costs");
    CHECK(parts == NULL);
    OK(lowbound_model_free(model));
}

static void a_partition_outlives_its_graph(void) {
    lowbound_model *model = new_triangle(), *parts;
    FAILS(ARGUMENT, lowbound_model_with_parts(NULL, 3, &parts));
    REFUSED(lowbound_model_with_parts(model, 3, NULL), "model is null");
    REFUSED(lowbound_model_with_parts(model, 0, &parts), "parts is 0");
    OK(lowbound_model_add_constant(model, 10));
    OK(lowbound_model_with_parts(model, INT32_MAX, &parts));
    OK(lowbound_model_free(model));
    FAILS(STATE, lowbound_model_add_constant(parts, 1));
    lowbound_bounder *bounder;
    OK(lowbound_bounder_new(parts, &bounder));
    CHECK(outcome_of(lowbound_bounder_solve, bounder) == LOWBOUND_OUTCOME_OPTIMAL && bound_of(bounder) == 17);
    OK(lowbound_bounder_free(bounder));
    OK(lowbound_model_free(parts));
}

int main(void) {
    unary_costs_come_in_bulk();
    a_partition_outlives_its_graph();
    a_cut_is_maximised();
    refused_terms_change_nothing();
    a_copy_is_frozen_only_if_its_model_was();
    return 0;
}
