// Callbacks stop a call, follow a solve, and cannot re-enter the bounder that is calling them.
#include "check.h"

enum { VARIABLES = 12 };

typedef struct {
    lowbound_model *model;
    lowbound_bounder *bounder, *other;
    double optimum, last_cost, last_bound;
    int polls, polls_allowed;
} Host;

static int32_t stop_in_time(void *context, double bound) {
    Host *host = context;
    CHECK(bound <= host->optimum);
    return ++host->polls > host->polls_allowed;
}

static void follow(void *context, double cost, const int32_t *assignment, size_t len) {
    Host *host = context;
    double evaluated;
    OK(lowbound_model_evaluate(host->model, assignment, len, &evaluated));
    CHECK(cost == evaluated && cost < host->last_cost);
    host->last_cost = cost;
}

static void log_row(void *context, double seconds, double bound, double cost, double gap, uint64_t nodes,
                    const char *cause) {
    Host *host = context;
    CHECK(seconds >= 0 && nodes < 10000 && strstr("propagation lp sdp rounding branching", cause));
    CHECK(host->last_bound <= bound && bound <= host->optimum && host->optimum <= cost && cost <= host->last_cost);
    CHECK(bound == cost ? gap == 0 : gap > 0 && isinf(gap) == isinf(cost - bound));
    host->last_bound = bound;
    host->last_cost = cost;
}

static int32_t reenter(void *context, double bound) {
    Host *host = context;
    lowbound_outcome outcome;
    FAILS(STATE, lowbound_bounder_run(host->bounder, &outcome));
    FAILS(STATE, lowbound_bounder_bound(host->bounder, &bound));
    FAILS(STATE, lowbound_bounder_set_stop_callback(host->bounder, NULL, NULL));
    FAILS(STATE, lowbound_bounder_free(host->bounder));
    CHECK(bounder_says(host->bounder, "in use"));
    OK(lowbound_bounder_sweep(host->other, 1, &outcome));
    host->polls++;
    return 0;
}

static void start_afresh(Host *host) {
    OK(lowbound_bounder_free(host->bounder));
    OK(lowbound_bounder_new(host->model, &host->bounder));
    host->polls = 0;
}

int main(void) {
    Host host = {.model = new_dense_model(VARIABLES, 1), .last_cost = INFINITY};
    OK(lowbound_bounder_new(host.model, &host.other));
    OK(lowbound_bounder_set_improved_callback(host.other, follow, &host));
    CHECK(outcome_of(lowbound_bounder_solve, host.other) == LOWBOUND_OUTCOME_OPTIMAL);
    host.optimum = bound_of(host.other);
    CHECK(host.last_cost == host.optimum);

    start_afresh(&host);
    host.last_bound = -(host.last_cost = INFINITY);
    OK(lowbound_bounder_set_progress_callback(host.bounder, log_row, &host));
    CHECK(outcome_of(lowbound_bounder_solve, host.bounder) == LOWBOUND_OUTCOME_OPTIMAL);
    CHECK(host.last_bound == host.optimum && host.last_cost == host.optimum);

    start_afresh(&host);
    OK(lowbound_bounder_set_stop_callback(host.bounder, stop_in_time, &host));
    CHECK(outcome_of(lowbound_bounder_run, host.bounder) == LOWBOUND_OUTCOME_LIMIT && host.polls == 1);
    CHECK(outcome_of(lowbound_bounder_solve, host.bounder) == LOWBOUND_OUTCOME_LIMIT && host.polls == 2);
    CHECK(bound_of(host.bounder) <= host.optimum);
    OK(lowbound_bounder_set_stop_callback(host.bounder, NULL, NULL));
    CHECK(outcome_of(lowbound_bounder_solve, host.bounder) == LOWBOUND_OUTCOME_OPTIMAL && host.polls == 2);

    for (host.polls_allowed = 1; host.polls_allowed < 8; host.polls_allowed++) {
        start_afresh(&host);
        OK(lowbound_bounder_set_stop_callback(host.bounder, stop_in_time, &host));
        const int stopped = outcome_of(lowbound_bounder_solve, host.bounder) == LOWBOUND_OUTCOME_LIMIT;
        CHECK(stopped ? bound_of(host.bounder) <= host.optimum : bound_of(host.bounder) == host.optimum);
        CHECK(host.polls <= host.polls_allowed + 1);
    }

    start_afresh(&host);
    double bounds[3 * VARIABLES];
    OK(lowbound_bounder_set_option(host.bounder, "relaxation", "orthogonal"));
    CHECK(outcome_of(lowbound_bounder_run, host.bounder) == LOWBOUND_OUTCOME_CONVERGED);
    OK(lowbound_bounder_set_stop_callback(host.bounder, stop_in_time, &host));
    host.polls_allowed = 0;
    OK(lowbound_bounder_value_bounds(host.bounder, bounds, 3 * VARIABLES));
    CHECK(host.polls == 1 && (bounds[0] <= host.optimum || bounds[1] <= host.optimum || bounds[2] <= host.optimum));

    start_afresh(&host);
    OK(lowbound_bounder_set_stop_callback(host.bounder, reenter, &host));
    CHECK(outcome_of(lowbound_bounder_solve, host.bounder) == LOWBOUND_OUTCOME_OPTIMAL);
    CHECK(host.polls > 0 && bound_of(host.bounder) == host.optimum);

    OK(lowbound_bounder_free(host.bounder));
    OK(lowbound_bounder_free(host.other));
    OK(lowbound_model_free(host.model));
    return 0;
}
