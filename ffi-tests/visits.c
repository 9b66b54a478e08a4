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

int main(void) {
    bad_arguments_are_refused();
    an_empty_account_stops_calls_until_the_visit_ends();
}
