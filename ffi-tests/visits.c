// The budget of a host's visits. The rule itself is tested in Rust, on a clock that it controls.
#define _POSIX_C_SOURCE 199309L
#include <time.h>

#include "check.h"

enum { VARIABLES = 12 };

// For longer than the opening balance lasts.
static void idle(void) { CHECK(nanosleep(&(struct timespec){0, 100000000}, NULL) == 0); }

static int begin(lowbound_bounder *bounder, double share) {
    uint8_t granted = 2;
    OK(lowbound_bounder_begin_visit(bounder, share, 0, &granted));
    CHECK(granted <= 1);
    return granted;
}

static void bad_arguments_are_refused(void) {
    lowbound_bounder *bounder = new_dense_bounder(VARIABLES);
    uint8_t granted = 2;
    FAILS(ARGUMENT, lowbound_bounder_begin_visit(bounder, -0.1, 0, &granted));
    CHECK(bounder_says(bounder, "share"));
    FAILS(ARGUMENT, lowbound_bounder_begin_visit(bounder, NAN, 0, &granted));
    FAILS(ARGUMENT, lowbound_bounder_begin_visit(bounder, 0.1, NAN, &granted));
    CHECK(bounder_says(bounder, "bound") && granted == 2);
    FAILS(ARGUMENT, lowbound_bounder_begin_visit(bounder, 0.1, 0, NULL));
    FAILS(ARGUMENT, lowbound_bounder_end_visit(NULL));
    OK(lowbound_bounder_end_visit(bounder));
    OK(lowbound_bounder_free(bounder));
}

static void an_empty_account_stops_calls_until_the_visit_ends(void) {
    lowbound_bounder *bounder = new_dense_bounder(VARIABLES), *alone = new_dense_bounder(VARIABLES);
    CHECK(outcome_of(lowbound_bounder_solve, alone) == LOWBOUND_OUTCOME_OPTIMAL);
    CHECK(begin(bounder, 0));
    idle();
    CHECK(outcome_of(lowbound_bounder_run, bounder) == LOWBOUND_OUTCOME_LIMIT);
    CHECK(outcome_of(lowbound_bounder_solve, bounder) == LOWBOUND_OUTCOME_LIMIT);
    CHECK(bound_of(bounder) <= bound_of(alone));
    // With no share of the host's time, the debt is never paid.
    CHECK(!begin(bounder, 0));
    idle();
    CHECK(!begin(bounder, 0));
    CHECK(outcome_of(lowbound_bounder_run, bounder) != LOWBOUND_OUTCOME_LIMIT);

    CHECK(begin(bounder, INFINITY));
    CHECK(outcome_of(lowbound_bounder_solve, bounder) == LOWBOUND_OUTCOME_OPTIMAL);
    OK(lowbound_bounder_end_visit(bounder));
    idle();
    CHECK(begin(bounder, 1e6));
    OK(lowbound_bounder_free(bounder));
    OK(lowbound_bounder_free(alone));
}

// The model maximises, so a host's weak bound is a high one.
static void only_a_visit_that_beats_the_host_is_free(void) {
    static const char triangle[] = "3 3\n1 2 1\n2 3 1\n1 3 1\n";
    for (int is_weak = 0; is_weak < 2; is_weak++) {
        lowbound_model *model;
        lowbound_bounder *bounder;
        uint8_t granted;
        OK(lowbound_model_new(&model));
        OK(lowbound_model_read_buffer(model, (const uint8_t *)triangle, strlen(triangle), "maxcut", NULL, 0));
        OK(lowbound_bounder_new(model, &bounder));
        CHECK(outcome_of(lowbound_bounder_solve, bounder) == LOWBOUND_OUTCOME_OPTIMAL && bound_of(bounder) == 2);
        OK(lowbound_bounder_begin_visit(bounder, 0, is_weak ? 1000 : 2, &granted));
        idle();
        OK(lowbound_bounder_end_visit(bounder));
        CHECK(granted && begin(bounder, 0) == is_weak);
        OK(lowbound_bounder_free(bounder));
        OK(lowbound_model_free(model));
    }
}

int main(void) {
    only_a_visit_that_beats_the_host_is_free();
    bad_arguments_are_refused();
    an_empty_account_stops_calls_until_the_visit_ends();
}
