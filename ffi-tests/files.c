// Reading models, and the signs of a model that maximises.
#include "check.h"

static lowbound_status read_text(lowbound_model *model, const char *text, const char *format,
                                 const char *evidence) {
    return lowbound_model_read_buffer(model, (const uint8_t *)text, strlen(text), format, (const uint8_t *)evidence,
                                      evidence ? strlen(evidence) : 0);
}

static lowbound_bounder *read_bounder(const char *text, const char *format, const char *evidence,
                                      lowbound_sense sense) {
    lowbound_model *model;
    lowbound_bounder *bounder;
    lowbound_sense read;
    OK(lowbound_model_new(&model));
    OK(read_text(model, text, format, evidence));
    CHECK(lowbound_model_sense(model, &read) == LOWBOUND_OK && read == sense);
    OK(lowbound_bounder_new(model, &bounder));
    OK(lowbound_model_free(model));
    return bounder;
}

static void a_failed_read_leaves_the_model_empty(void) {
    const char *path = "ffi-tests/triangle.wcsp";
    const int32_t colours[3] = {0, 1, 0};
    const uint8_t byte = 0;
    lowbound_model *model;
    int64_t cost;
    OK(lowbound_model_new(&model));
    FAILS(ARGUMENT, lowbound_model_read_file(NULL, path, NULL, NULL));
    FAILS(ARGUMENT, lowbound_model_read_file(model, NULL, NULL, NULL));
    FAILS(ARGUMENT, lowbound_model_read_file(model, path, "novel", NULL));
    FAILS(ARGUMENT, lowbound_model_read_buffer(NULL, &byte, 1, "wcsp", NULL, 0));
    FAILS(ARGUMENT, lowbound_model_read_buffer(model, NULL, 1, "wcsp", NULL, 0));
    FAILS(ARGUMENT, lowbound_model_read_buffer(model, &byte, 1, NULL, NULL, 0));
    FAILS(ARGUMENT, lowbound_model_read_buffer(model, &byte, 1, "uai", NULL, 1));
    FAILS(IO, lowbound_model_read_file(model, "missing.wcsp", NULL, NULL));
    CHECK(model_says(model, "missing.wcsp"));
    FAILS(PARSE, read_text(model, "cut 2 2 1 9\n2 2\n2 0 1", "wcsp", NULL));
    FAILS(UNSUPPORTED, read_text(model, "global 3 2 1 9\n2 2 2\n3 0 1 2 -1 sgrammar var 9 0\n", "wcsp", NULL));
    FAILS(LIMIT, read_text(model, "vast 1 2000000000 0 9\n2000000000\n", "wcsp", NULL));

    OK(lowbound_model_read_file(model, path, NULL, NULL));
    CHECK(lowbound_model_evaluate_i64(model, colours, 3, &cost) == LOWBOUND_OK && cost == 11);
    FAILS(STATE, lowbound_model_read_file(model, path, NULL, NULL));
    FAILS(STATE, lowbound_model_add_constant(model, 1));
    OK(lowbound_model_free(model));

    model = new_dense_model(1, 1);
    FAILS(STATE, lowbound_model_read_file(model, path, NULL, NULL));
    OK(lowbound_model_free(model));
}

static void evidence_fixes_a_variable(void) {
    lowbound_bounder *bounder = read_bounder("MARKOV 1 2 1 1 0 2 0.75 0.25", "uai", "1 0 1", LOWBOUND_MINIMIZE);
    int32_t value;
    int64_t cost;
    CHECK(outcome_of(lowbound_bounder_solve, bounder) == LOWBOUND_OUTCOME_OPTIMAL);
    CHECK(lowbound_bounder_best_assignment(bounder, &value, 1) == LOWBOUND_OK && value == 1);
    CHECK(fabs(bound_of(bounder) + log(0.25)) < 1e-9);
    FAILS(LIMIT, lowbound_bounder_best_cost_i64(bounder, &cost));
    OK(lowbound_bounder_free(bounder));
}

static void a_cut_is_bounded_from_above(void) {
    lowbound_bounder *bounder = read_bounder("3 3\n1 2 5\n2 3 4\n1 3 3\n", "maxcut", NULL, LOWBOUND_MAXIMIZE);
    int64_t total;
    CHECK(lowbound_bounder_best_cost_i64(bounder, &total) == LOWBOUND_OK && total == INT64_MIN);
    outcome_of(lowbound_bounder_run, bounder);
    CHECK(lowbound_bounder_bound_i64(bounder, &total) == LOWBOUND_OK && 9 <= total && total <= 12);

    OK(lowbound_bounder_set_cutoff_i64(bounder, 9));
    CHECK(outcome_of(lowbound_bounder_solve, bounder) == LOWBOUND_OUTCOME_PRUNED);
    OK(lowbound_bounder_set_cutoff_i64(bounder, INT64_MIN));
    CHECK(outcome_of(lowbound_bounder_solve, bounder) == LOWBOUND_OUTCOME_OPTIMAL);
    CHECK(lowbound_bounder_best_cost_i64(bounder, &total) == LOWBOUND_OK && total == 9);

    OK(lowbound_bounder_set_constant(bounder, INFINITY));
    CHECK(outcome_of(lowbound_bounder_run, bounder) == LOWBOUND_OUTCOME_INFEASIBLE &&
          bound_of(bounder) == -INFINITY);
    OK(lowbound_bounder_free(bounder));
}

static void a_model_tells_how_it_was_read(void) {
    lowbound_model *model;
    char text[80];
    size_t length = 99;
    uint64_t count;
    OK(lowbound_model_new(&model));
    OK(read_text(model, "source,target,weight\ncaf\xc3\xa9,mill,2\nmill,mill,1\n", NULL, NULL));
    CHECK(lowbound_model_format(model, text, sizeof text, &length) == LOWBOUND_OK && strcmp(text, "edges") == 0);
    CHECK(lowbound_model_warnings(model, text, 9, &length) == LOWBOUND_OK && strcmp(text, "line 3: ") == 0);
    CHECK(length > 9);
    CHECK(lowbound_model_variable_name(model, 0, NULL, 0, &length) == LOWBOUND_OK && length == 5);
    CHECK(lowbound_model_variable_name(model, 0, text, 5, &length) == LOWBOUND_OK && strcmp(text, "caf") == 0);
    CHECK(lowbound_model_variable_name(model, 1, text, 5, &length) == LOWBOUND_OK && strcmp(text, "mill") == 0);
    CHECK(lowbound_model_value_name(model, 1, 1, text, 2, &length) == LOWBOUND_OK && strcmp(text, "1") == 0);
    CHECK(lowbound_model_count(model, "pairs", &count) == LOWBOUND_OK && count == 1);

    FAILS(ARGUMENT, lowbound_model_warnings(NULL, text, sizeof text, &length));
    FAILS(ARGUMENT, lowbound_model_warnings(model, NULL, 1, &length));
    FAILS(ARGUMENT, lowbound_model_format(model, text, sizeof text, NULL));
    FAILS(ARGUMENT, lowbound_model_variable_name(model, 2, text, sizeof text, &length));
    FAILS(ARGUMENT, lowbound_model_value_name(model, 0, -1, text, sizeof text, &length));
    FAILS(ARGUMENT, lowbound_model_count(model, NULL, &count));
    CHECK(strcmp(text, "1") == 0);
    OK(lowbound_model_free(model));

    // None of these freezes a model that calls are building.
    model = new_dense_model(2, 2);
    CHECK(lowbound_model_warnings(model, text, sizeof text, &length) == LOWBOUND_OK && !text[0] && length == 0);
    CHECK(lowbound_model_variable_name(model, 1, text, sizeof text, &length) == LOWBOUND_OK && text[0] == '1');
    FAILS(ARGUMENT, lowbound_model_count(model, "colours", &count));
    OK(lowbound_model_add_constant(model, 1));
    OK(lowbound_model_free(model));
}

static void an_offer_is_evaluated(void) {
    lowbound_bounder *bounder = read_bounder("3 3\n1 2 5\n2 3 4\n1 3 3\n", "maxcut", NULL, LOWBOUND_MAXIMIZE);
    const int32_t fair[3] = {0, 1, 1}, poor[3] = {0, 0, 1}, best[3] = {0, 1, 0}, wrong[3] = {0, 2, 0};
    uint8_t kept;
    int64_t total;
    CHECK(lowbound_bounder_offer(bounder, fair, 3, &kept) == LOWBOUND_OK && kept == 1);
    CHECK(lowbound_bounder_offer(bounder, poor, 3, &kept) == LOWBOUND_OK && kept == 0);
    FAILS(ARGUMENT, lowbound_bounder_offer(bounder, wrong, 3, &kept));
    FAILS(ARGUMENT, lowbound_bounder_offer(bounder, best, 2, &kept));
    FAILS(ARGUMENT, lowbound_bounder_offer(bounder, best, 3, NULL));
    OK(lowbound_bounder_fix(bounder, 2, 1));
    CHECK(lowbound_bounder_offer(bounder, best, 3, &kept) == LOWBOUND_OK && kept == 0);
    CHECK(lowbound_bounder_best_cost_i64(bounder, &total) == LOWBOUND_OK && total == 8);
    OK(lowbound_bounder_free(bounder));
}

int main(void) {
    a_model_tells_how_it_was_read();
    an_offer_is_evaluated();
    a_failed_read_leaves_the_model_empty();
    evidence_fixes_a_variable();
    a_cut_is_bounded_from_above();
    return 0;
}
