// How proofs are written and stopped. The checker's own tests say whether they hold.
#define _POSIX_C_SOURCE 200809L
#include <unistd.h>

#include "check.h"

enum { VARIABLES = 16, TAG = 8 };

typedef struct {
    lowbound_bounder *bounder;
    uint8_t *bytes;
    size_t len;
    int writes, failing_write;
} Host;

static int32_t keep(void *context, const uint8_t *bytes, size_t len) {
    Host *host = context;
    if (++host->writes == host->failing_write) return -7;
    CHECK(len > 0 && (host->bytes = realloc(host->bytes, host->len + len)));
    memcpy(host->bytes + host->len, bytes, len);
    host->len += len;
    return 0;
}

static int32_t reenter(void *context, const uint8_t *bytes, size_t len) {
    Host *host = context;
    lowbound_outcome outcome;
    double bound;
    FAILS(STATE, lowbound_bounder_prove(host->bounder, keep, host, &outcome));
    FAILS(STATE, lowbound_bounder_prove_file(host->bounder, "/no/such/folder/proof", &outcome));
    FAILS(STATE, lowbound_bounder_run(host->bounder, &outcome));
    FAILS(STATE, lowbound_bounder_bound(host->bounder, &bound));
    FAILS(STATE, lowbound_bounder_free(host->bounder));
    CHECK(bounder_says(host->bounder, "in use"));
    return keep(context, bytes, len);
}

static int32_t stop_at_once(void *context, double bound) {
    (void)context, (void)bound;
    return 1;
}

static Host solved(void) {
    Host host = {.bounder = new_dense_bounder(VARIABLES)};
    CHECK(outcome_of(lowbound_bounder_solve, host.bounder) == LOWBOUND_OUTCOME_OPTIMAL);
    return host;
}

static void release(Host *host) {
    OK(lowbound_bounder_free(host->bounder));
    free(host->bytes);
}

static lowbound_outcome prove_whole(Host *host, lowbound_write_callback callback) {
    lowbound_outcome outcome;
    host->len = 0;
    OK(lowbound_bounder_prove(host->bounder, callback, host, &outcome));
    CHECK(host->len > 2 * TAG && memcmp(host->bytes, "lowproof", TAG) == 0);
    CHECK(memcmp(host->bytes + host->len - TAG, "proofend", TAG) == 0);
    return outcome;
}

static void a_file_gets_the_bytes_of_the_callback(void) {
    Host host = solved(), other = solved();
    const double optimum = bound_of(host.bounder);
    CHECK(prove_whole(&host, reenter) == LOWBOUND_OUTCOME_OPTIMAL && bound_of(host.bounder) == optimum);

    // What the file held before is longer than the proof, and must go.
    char path[] = "/tmp/lowbound-XXXXXX";
    const int descriptor = mkstemp(path);
    CHECK(descriptor >= 0 && ftruncate(descriptor, (off_t)(2 * host.len)) == 0);
    lowbound_outcome outcome;
    OK(lowbound_bounder_prove_file(other.bounder, path, &outcome));
    CHECK(unlink(path) == 0 && outcome == LOWBOUND_OUTCOME_OPTIMAL && (other.bytes = malloc(host.len + 1)));
    CHECK(read(descriptor, other.bytes, host.len + 1) == (ssize_t)host.len && close(descriptor) == 0);
    CHECK(memcmp(host.bytes, other.bytes, host.len) == 0);
    release(&host);
    release(&other);
}

static void a_failed_write_leaves_the_bound(void) {
    Host host = solved();
    const double optimum = bound_of(host.bounder);
    lowbound_outcome outcome = -1;
    // With the LP alone, the proof is long enough for several writes on any CPU.
    OK(lowbound_bounder_set_option(host.bounder, "relaxation", "lp"));
    for (host.failing_write = 1; host.failing_write <= 2; host.failing_write++) {
        host.writes = 0;
        FAILS(IO, lowbound_bounder_prove(host.bounder, keep, &host, &outcome));
        CHECK(host.writes == host.failing_write && bounder_says(host.bounder, "returned -7"));
        CHECK(outcome == -1 && bound_of(host.bounder) == optimum);
    }
    FAILS(IO, lowbound_bounder_prove_file(host.bounder, "/dev/full", &outcome));
    CHECK(outcome == -1 && bound_of(host.bounder) == optimum);
    host.failing_write = 0;
    CHECK(prove_whole(&host, keep) == LOWBOUND_OUTCOME_OPTIMAL);
    release(&host);
}

static void a_stop_or_a_limit_lowers_the_bound(void) {
    Host host = solved();
    const double optimum = bound_of(host.bounder);
    OK(lowbound_bounder_set_stop_callback(host.bounder, stop_at_once, NULL));
    CHECK(prove_whole(&host, keep) == LOWBOUND_OUTCOME_LIMIT);
    const double stopped = bound_of(host.bounder);

    OK(lowbound_bounder_set_stop_callback(host.bounder, NULL, NULL));
    CHECK(outcome_of(lowbound_bounder_solve, host.bounder) == LOWBOUND_OUTCOME_OPTIMAL);
    CHECK(bound_of(host.bounder) == optimum);
    OK(lowbound_bounder_set_option(host.bounder, "nodes", "0"));
    OK(lowbound_bounder_set_option(host.bounder, "relaxation", "lp"));
    CHECK(prove_whole(&host, keep) == LOWBOUND_OUTCOME_LIMIT);
    CHECK(stopped < bound_of(host.bounder) && bound_of(host.bounder) < optimum);
    release(&host);
}

static void a_node_is_proved_up_to_its_cutoff(void) {
    Host host = solved();
    const double cutoff = bound_of(host.bounder) + 1;
    int32_t best[VARIABLES];
    uint8_t allowed[3 * VARIABLES], live[3 * VARIABLES];
    OK(lowbound_bounder_best_assignment(host.bounder, best, VARIABLES));
    memset(allowed, 1, sizeof allowed);
    allowed[best[0]] = allowed[3 + best[1]] = 0;
    OK(lowbound_bounder_set_domains(host.bounder, allowed, sizeof allowed));
    CHECK(outcome_of(lowbound_bounder_solve, host.bounder) == LOWBOUND_OUTCOME_OPTIMAL);
    CHECK(bound_of(host.bounder) > cutoff);

    OK(lowbound_bounder_set_cutoff(host.bounder, cutoff));
    CHECK(prove_whole(&host, keep) == LOWBOUND_OUTCOME_PRUNED && bound_of(host.bounder) == cutoff);
    OK(lowbound_bounder_set_cutoff(host.bounder, INFINITY));
    OK(lowbound_bounder_live_values(host.bounder, live, sizeof live));
    CHECK(memcmp(live, allowed, sizeof live) == 0);
    release(&host);
}

int main(void) {
    a_file_gets_the_bytes_of_the_callback();
    a_failed_write_leaves_the_bound();
    a_stop_or_a_limit_lowers_the_bound();
    a_node_is_proved_up_to_its_cutoff();
    return 0;
}
