// The library leaves the host's threads, signal handlers and floating-point mode alone, and ignores that mode.
#define _GNU_SOURCE
#include <fenv.h>
#include <signal.h>

#include "count_threads.h"

#if defined(__x86_64__)
#include <xmmintrin.h>
#define FLUSH_TO_ZERO 0x8040u
#define get_mode _mm_getcsr
#define set_mode _mm_setcsr
#elif defined(__aarch64__)
#define FLUSH_TO_ZERO 0x1000000u
#define get_mode __builtin_aarch64_get_fpcr
#define set_mode __builtin_aarch64_set_fpcr
#endif

// An emulator has threads of its own.
static int threads_at_start;

static void read_handlers(void (*handlers[NSIG])(int)) {
    for (int number = 0; number < NSIG; number++) {
        struct sigaction action;
        handlers[number] = sigaction(number, NULL, &action) == 0 ? action.sa_handler : NULL;
    }
}

static int32_t check_host(void *mode, double bound) {
    (void)bound;
    CHECK(get_mode() == *(unsigned *)mode && count_threads() == threads_at_start);
    return 0;
}

static int32_t check_listener(void *mode, double cost, const int32_t *assignment, size_t len, uint8_t proved) {
    CHECK(assignment && len && proved);
    return check_host(mode, cost);
}

typedef struct {
    double bound, estimate, optimum;
} Results;

// Does no arithmetic of its own, so any change of mode or flags is the library's.
static Results bound_and_solve(const lowbound_model *model) {
    unsigned mode = get_mode();
    lowbound_bounder *bounder;
    lowbound_outcome outcome;
    Results results;
    OK(lowbound_bounder_new(model, &bounder));
    OK(lowbound_bounder_set_stop_callback(bounder, check_host, &mode));
    outcome_of(lowbound_bounder_run, bounder);
    OK(lowbound_bounder_bound(bounder, &results.bound));
    OK(lowbound_bounder_estimate(bounder, &results.estimate));
    CHECK(outcome_of(lowbound_bounder_solve, bounder) == LOWBOUND_OUTCOME_OPTIMAL);
    OK(lowbound_bounder_best_cost(bounder, &results.optimum));
    OK(lowbound_bounder_enumerate(bounder, 3, INFINITY, 1, check_listener, &mode, &outcome));
    CHECK(outcome == LOWBOUND_OUTCOME_OPTIMAL);
    check_host(&mode, 0);
    OK(lowbound_bounder_free(bounder));
    return results;
}

static void results_ignore_the_mode(double unit) {
    const int directions[4] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    lowbound_model *model = new_dense_model(7, unit);
    const Results expected = bound_and_solve(model);
    CHECK(expected.optimum > 0);
    for (int variant = 0; variant < 8; variant++) {
        feclearexcept(FE_ALL_EXCEPT);
        fesetround(directions[variant % 4]);
        if (variant >= 4) set_mode(get_mode() | FLUSH_TO_ZERO), feenableexcept(FE_ALL_EXCEPT);
        const Results results = bound_and_solve(model);
        fesetenv(FE_DFL_ENV);
        CHECK(memcmp(&results, &expected, sizeof results) == 0);
    }
    OK(lowbound_model_free(model));
}

int main(void) {
    void (*before[NSIG])(int), (*after[NSIG])(int);
    threads_at_start = count_threads();
    read_handlers(before);
    results_ignore_the_mode(0.1);
    results_ignore_the_mode(1e-315);
    read_handlers(after);
    CHECK(memcmp(before, after, sizeof before) == 0);
    return 0;
}
