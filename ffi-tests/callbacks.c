// Callbacks stop a call, follow a solve, and cannot re-enter the bounder that is calling them.
#include "check.h"

enum { VARIABLES = 12 };

typedef struct {
    lowbound_model *model;
    lowbound_bounder *bounder, *other;
    double optimum, last_cost, last_bound;
    int polls, polls_allowed, listed, proved, wanted;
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

static int32_t follow_list(void *context, double cost, const int32_t *assignment, size_t len, uint8_t proved) {
    Host *host = context;
    double evaluated;
    OK(lowbound_model_evaluate(host->model, assignment, len, &evaluated));
    CHECK(cost == evaluated && (host->listed ? cost >= host->last_cost : !proved || cost == host->optimum));
    CHECK(proved == 0 || (proved == 1 && host->proved == host->listed));
    host->last_cost = cost;
    host->proved += proved;
    return ++host->listed == host->wanted ? -7 : 0;
}

static int32_t reenter(void *context, double bound) {
    Host *host = context;
    lowbound_outcome outcome;
    uint8_t allowed[3 * VARIABLES];
    double reals[3 * VARIABLES];
    size_t rows;
    FAILS(STATE, lowbound_bounder_add_row(host->bounder, NULL, NULL, NULL, 0, LOWBOUND_EQUAL, 1));
    FAILS(STATE, lowbound_bounder_add_row_f64(host->bounder, NULL, NULL, NULL, 0, LOWBOUND_EQUAL, 1));
    FAILS(STATE, lowbound_bounder_rows(host->bounder, &rows));
    FAILS(STATE, lowbound_bounder_switch_row(host->bounder, 0, 0));
    FAILS(STATE, lowbound_bounder_explain(host->bounder, allowed, 3 * VARIABLES));
    FAILS(STATE, lowbound_bounder_underestimate(host->bounder, &bound, reals, 3 * VARIABLES));
    FAILS(STATE, lowbound_bounder_multipliers(host->bounder, NULL, 0));
    FAILS(STATE, lowbound_bounder_enumerate(host->bounder, 1, 0, 1, follow_list, host, &outcome));
    FAILS(STATE, lowbound_bounder_min_marginals(host->bounder, reals, 3 * VARIABLES, &outcome));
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

static int32_t reenter_list(void *context, double cost, const int32_t *assignment, size_t len, uint8_t proved) {
    return reenter(context, cost) || follow_list(context, cost, assignment, len, proved);
}

static lowbound_outcome list_ten(Host *host, int32_t distance, lowbound_solution_callback callback) {
    lowbound_outcome outcome;
    host->listed = host->proved = 0;
    OK(lowbound_bounder_enumerate(host->bounder, 10, INFINITY, distance, callback, host, &outcome));
    return outcome;
}

static void lists_follow_the_same_rules(Host *host, int32_t distance) {
    start_afresh(host);
    host->wanted = 3;
    CHECK(list_ten(host, distance, follow_list) == LOWBOUND_OUTCOME_LIMIT && host->listed == 3 && host->proved == 3);
    host->wanted = 0;
    CHECK(list_ten(host, distance, reenter_list) == LOWBOUND_OUTCOME_OPTIMAL && host->proved == 10);
    CHECK(host->polls == 10 && bound_of(host->bounder) == host->optimum);

    const double tenth = host->last_cost;
    for (host->polls_allowed = 0;; host->polls_allowed += 1 + host->polls_allowed) {
        start_afresh(host);
        OK(lowbound_bounder_set_stop_callback(host->bounder, stop_in_time, host));
        const lowbound_outcome outcome = list_ten(host, distance, follow_list);
        CHECK(host->polls <= host->polls_allowed + 1 && host->listed <= 10);
        if (outcome != LOWBOUND_OUTCOME_LIMIT) break;
        CHECK(host->polls > host->polls_allowed && host->proved < 10);
    }
    CHECK(host->polls_allowed > 0 && host->proved == 10 && host->last_cost == tenth);
}

static void queries_stop_at_once(Host *host) {
    const int32_t zero = 0;
    const int64_t one = 1;
    double constant, reals[3 * VARIABLES];
    lowbound_outcome outcome;
    start_afresh(host);
    host->polls_allowed = 0;
    OK(lowbound_bounder_set_stop_callback(host->bounder, stop_in_time, host));
    OK(lowbound_bounder_min_marginals(host->bounder, reals, 3 * VARIABLES, &outcome));
    CHECK(outcome == LOWBOUND_OUTCOME_LIMIT && host->polls == 1);
    CHECK(reals[0] <= host->optimum || reals[1] <= host->optimum || reals[2] <= host->optimum);
    OK(lowbound_bounder_underestimate(host->bounder, &constant, reals, 3 * VARIABLES));
    CHECK(host->polls == 2 && constant <= host->optimum);
    OK(lowbound_bounder_add_row(host->bounder, &zero, &zero, &one, 1, LOWBOUND_AT_MOST, 1));
    OK(lowbound_bounder_multipliers(host->bounder, reals, 1));
    CHECK(host->polls == 3 && reals[0] == 0);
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

    lists_follow_the_same_rules(&host, 1);
    lists_follow_the_same_rules(&host, 3);
    queries_stop_at_once(&host);

    OK(lowbound_bounder_free(host.bounder));
    OK(lowbound_bounder_free(host.other));
    OK(lowbound_model_free(host.model));
    return 0;
}
