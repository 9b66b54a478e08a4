// Rows and all-different constraints: what they forbid, and that a refused one changes nothing.
#include "check.h"

#define REFUSED(call, words) (FAILS(ARGUMENT, call), CHECK(model_says(model, words)))

static const int32_t all[3] = {0, 1, 2}, ones[3] = {1, 1, 1};
static const int64_t weights[3] = {4, 3, 2};

// Variable `i` gains `(i + 1) * value`.
static lowbound_model *new_model(int32_t size) {
    lowbound_model *model;
    OK(lowbound_model_new(&model));
    for (int32_t variable = 0; variable < 3; variable++) {
        const int64_t costs[3] = {0, -(variable + 1), -2 * (variable + 1)};
        OK(lowbound_model_add_variables(model, &size, 1));
        OK(lowbound_model_add_unary_i64(model, variable, costs, (size_t)size));
    }
    return model;
}

// Frees the model.
static double optimum_of(lowbound_model *model) {
    lowbound_bounder *bounder;
    OK(lowbound_bounder_new(model, &bounder));
    FAILS(STATE, lowbound_model_add_row(model, all, ones, weights, 3, LOWBOUND_EQUAL, 0));
    FAILS(STATE, lowbound_model_add_all_different(model, all, 3));
    const lowbound_outcome outcome = outcome_of(lowbound_bounder_solve, bounder);
    const double optimum = bound_of(bounder);
    CHECK(outcome == (isfinite(optimum) ? LOWBOUND_OUTCOME_OPTIMAL : LOWBOUND_OUTCOME_INFEASIBLE));
    OK(lowbound_bounder_free(bounder));
    OK(lowbound_model_free(model));
    return optimum;
}

static double optimum_with_row(const int64_t *coefficients, size_t len, lowbound_relation relation, int64_t bound) {
    lowbound_model *model = new_model(2);
    OK(lowbound_model_add_row(model, all, ones, coefficients, len, relation, bound));
    return optimum_of(model);
}

static double optimum_with_all_different(int32_t size) {
    lowbound_model *model = new_model(size);
    OK(lowbound_model_add_all_different(model, all, 3));
    return optimum_of(model);
}

static void constraints_forbid(void) {
    const int64_t extremes[3] = {INT64_MAX, INT64_MAX, INT64_MIN};
    CHECK(optimum_with_row(weights, 3, LOWBOUND_AT_MOST, 6) == -5);
    CHECK(optimum_with_row(weights, 3, LOWBOUND_AT_LEAST, 6) == -6);
    CHECK(optimum_with_row(weights, 3, LOWBOUND_EQUAL, 6) == -4);
    CHECK(optimum_with_row(weights, 3, LOWBOUND_EQUAL, 8) == INFINITY);
    CHECK(optimum_with_row(NULL, 0, LOWBOUND_AT_LEAST, 1) == INFINITY);
    CHECK(optimum_with_row(extremes, 3, LOWBOUND_AT_LEAST, INT64_MAX) == -3);
    CHECK(optimum_with_all_different(3) == -8);
    CHECK(optimum_with_all_different(2) == INFINITY);
}

static void refused_constraints_change_nothing(void) {
    const int32_t negative[3] = {0, -1, 1}, outside[3] = {0, 1, 3}, repeated[3] = {1, 0, 1};
    const int64_t too_large[3] = {INT64_MAX, 1, 1};
    const lowbound_relation equal = LOWBOUND_EQUAL;
    lowbound_model *model = new_model(2);
    FAILS(ARGUMENT, lowbound_model_add_row(NULL, all, ones, weights, 3, equal, 1));
    REFUSED(lowbound_model_add_row(model, NULL, ones, weights, 3, equal, 1), "variables is null");
    REFUSED(lowbound_model_add_row(model, all, NULL, weights, 3, equal, 1), "values is null");
    REFUSED(lowbound_model_add_row(model, all, ones, NULL, 3, equal, 1), "coefficients is null");
    REFUSED(lowbound_model_add_row(model, all, ones, weights, 3, 0, 1), "relation is 0");
    REFUSED(lowbound_model_add_row(model, negative, ones, weights, 3, equal, 1), "term 1: the variable is -1");
    REFUSED(lowbound_model_add_row(model, all, negative, weights, 3, equal, 1), "term 1: the value is -1");
    REFUSED(lowbound_model_add_row(model, outside, ones, weights, 3, equal, 1), "term 2: variable 3 is out");
    REFUSED(lowbound_model_add_row(model, all, outside, weights, 3, equal, 1), "term 2: value 3 is out");
    FAILS(LIMIT, lowbound_model_add_row(model, all, ones, weights, SIZE_MAX, equal, 1));
    FAILS(LIMIT, lowbound_model_add_row(model, repeated, ones, too_large, 3, equal, 1));
    CHECK(model_says(model, "variable 1, value 1"));

    FAILS(ARGUMENT, lowbound_model_add_all_different(NULL, all, 3));
    REFUSED(lowbound_model_add_all_different(model, NULL, 3), "variables is null");
    REFUSED(lowbound_model_add_all_different(model, negative, 3), "entry 1: the variable is -1");
    REFUSED(lowbound_model_add_all_different(model, outside, 3), "entry 2: variable 3 is out");
    REFUSED(lowbound_model_add_all_different(model, repeated, 3), "variable 1 twice");
    FAILS(LIMIT, lowbound_model_add_all_different(model, all, SIZE_MAX));
    OK(lowbound_model_add_all_different(model, NULL, 0));
    CHECK(optimum_of(model) == -6);
}

static double optimum_with_reals(double tolerance, const double *coefficients, lowbound_relation relation,
                                 double bound) {
    lowbound_model *model = new_model(2);
    OK(lowbound_model_set_row_tolerance(model, tolerance));
    OK(lowbound_model_add_row_f64(model, all, ones, coefficients, 3, relation, bound));
    return optimum_of(model);
}

static void long_reals_have_a_tolerance(void) {
    const double tenths[3] = {0.25, 0.1, 0.2}, thirds[3] = {1. / 3, 1. / 3, 1. / 3}, wide[3] = {5e-324, 1e-300, 1e300};
    CHECK(optimum_with_reals(0, tenths, LOWBOUND_EQUAL, 0.3) == -5);
    CHECK(optimum_with_reals(1e-9, thirds, LOWBOUND_EQUAL, 1) == -6);
    CHECK(optimum_with_reals(0, thirds, LOWBOUND_EQUAL, 1) == INFINITY);
    CHECK(optimum_with_reals(1e-3, thirds, LOWBOUND_AT_MOST, 0.6666) == -5);
    CHECK(optimum_with_reals(1e-9, wide, LOWBOUND_AT_MOST, 1) == -3);
    CHECK(optimum_with_reals(1e-9, thirds, LOWBOUND_AT_LEAST, -INFINITY) == -6);
}

static int warns_of(const lowbound_model *model, const char *words) {
    char text[1024];
    size_t length;
    OK(lowbound_model_warnings(model, text, sizeof text, &length));
    return strstr(text, words) != NULL;
}

static void refused_reals_change_nothing(void) {
    const double thirds[3] = {1. / 3, 1. / 3, 1. / 3}, odd[3] = {1, NAN, 1};
    lowbound_model *model = new_model(2);
    FAILS(ARGUMENT, lowbound_model_set_row_tolerance(NULL, 0));
    REFUSED(lowbound_model_set_row_tolerance(model, NAN), "at least 0 and below 1");
    REFUSED(lowbound_model_add_row_f64(model, all, ones, NULL, 3, LOWBOUND_EQUAL, 1), "coefficients is null");
    REFUSED(lowbound_model_add_row_f64(model, all, ones, odd, 3, LOWBOUND_EQUAL, 1), "term 1: the coefficient NaN");
    REFUSED(lowbound_model_add_row_f64(model, all, ones, thirds, 3, LOWBOUND_AT_LEAST, INFINITY), "bound inf");
    CHECK(!warns_of(model, "tolerance"));
    OK(lowbound_model_add_row_f64(model, all, ones, thirds, 3, LOWBOUND_AT_MOST, 1));
    CHECK(warns_of(model, "tolerance of 1e-9"));
    CHECK(optimum_of(model) == -6);
}

// The terms are x0 x1, x1 x2 and x2.
static const int32_t next[3] = {1, 2, 2};

static double optimum_with_products(lowbound_relation relation, int64_t bound) {
    lowbound_model *model = new_model(2);
    OK(lowbound_model_add_quadratic_row(model, all, ones, next, ones, weights, 3, relation, bound));
    return optimum_of(model);
}

static double optimum_with_real_products(const double *coefficients, lowbound_relation relation, double bound) {
    lowbound_model *model = new_model(2);
    OK(lowbound_model_add_quadratic_row_f64(model, all, ones, next, ones, coefficients, 3, relation, bound));
    return optimum_of(model);
}

static void products_forbid(void) {
    const double thirds[3] = {1. / 3, 1. / 3, 1. / 3}, wide[3] = {1e-300, 1e300, 0.5};
    CHECK(optimum_with_products(LOWBOUND_AT_MOST, 5) == -5);
    CHECK(optimum_with_products(LOWBOUND_AT_MOST, 1) == -2);
    CHECK(optimum_with_products(LOWBOUND_EQUAL, 4) == -3);
    CHECK(optimum_with_products(LOWBOUND_EQUAL, 3) == INFINITY);
    CHECK(optimum_with_products(LOWBOUND_AT_LEAST, 9) == -6);
    CHECK(optimum_with_real_products(thirds, LOWBOUND_EQUAL, 1) == -6);
    CHECK(optimum_with_real_products(wide, LOWBOUND_AT_MOST, 1) == -4);
}

static void refused_products_change_nothing(void) {
    const int32_t negative[3] = {0, -1, 1}, outside[3] = {0, 1, 3};
    const int64_t too_large[3] = {INT64_MAX, -1, 0};
    const double odd[3] = {1, NAN, 1};
    lowbound_model *model = new_model(2);
#define ADD(variables, values, coefficients, len) \
    lowbound_model_add_quadratic_row(model, all, ones, variables, values, coefficients, len, LOWBOUND_EQUAL, 1)
    REFUSED(ADD(NULL, ones, weights, 3), "other_variables is null");
    REFUSED(ADD(next, NULL, weights, 3), "other_values is null");
    REFUSED(ADD(next, ones, NULL, 3), "coefficients is null");
    REFUSED(ADD(negative, ones, weights, 3), "term 1: the other variable is -1");
    REFUSED(ADD(next, negative, weights, 3), "term 1: the other value is -1");
    REFUSED(ADD(outside, ones, weights, 3), "term 2: variable 3 is out");
    REFUSED(ADD(next, outside, weights, 3), "term 2: value 3 is out");
    FAILS(LIMIT, ADD(next, ones, weights, SIZE_MAX));
    FAILS(LIMIT, ADD(next, ones, too_large, 3));
#undef ADD
    CHECK(model_says(model, "past 63 bits"));
    FAILS(ARGUMENT, lowbound_model_add_quadratic_row(NULL, all, ones, next, ones, weights, 3, LOWBOUND_EQUAL, 1));
    REFUSED(lowbound_model_add_quadratic_row(model, all, ones, next, ones, weights, 3, 0, 1), "relation is 0");
    REFUSED(lowbound_model_add_quadratic_row_f64(model, all, ones, next, ones, odd, 3, LOWBOUND_EQUAL, 1),
            "term 1: the coefficient NaN");
    OK(lowbound_model_add_quadratic_row(model, NULL, NULL, NULL, NULL, NULL, 0, LOWBOUND_EQUAL, 0));
    CHECK(optimum_of(model) == -6);
}

static void a_model_with_only_a_tolerance_can_be_read_into(void) {
    const char text[] = "max: +1 x1 ;\n+0.333333333333 x1 <= 0.3333 ;\n";
    lowbound_model *model;
    OK(lowbound_model_new(&model));
    OK(lowbound_model_set_row_tolerance(model, 1e-3));
    OK(lowbound_model_read_buffer(model, (const uint8_t *)text, strlen(text), "opb", NULL, 0));
    FAILS(STATE, lowbound_model_set_row_tolerance(model, 0));
    CHECK(warns_of(model, "tolerance of 1e-3"));
    CHECK(optimum_of(model) == 1);
}

int main(void) {
    constraints_forbid();
    refused_constraints_change_nothing();
    long_reals_have_a_tolerance();
    refused_reals_change_nothing();
    products_forbid();
    refused_products_change_nothing();
    a_model_with_only_a_tolerance_can_be_read_into();
    return 0;
}
