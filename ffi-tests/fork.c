// A call runs no more threads than asked, and leaves none behind, so a forked child can use any bounder.
#define _GNU_SOURCE
#include <sys/wait.h>
#include <unistd.h>

#include "count_threads.h"

// A child that still waits for a thread after this long has hung.
enum { HUNG_SECONDS = 300 };

// An emulator has threads of its own.
static int threads_at_start;

static int extra_threads(void) { return count_threads() - threads_at_start; }

// Under an emulator, a thread runs on for a moment after it has been joined. One that was left running would stay.
static int threads_left_behind(void) {
    for (int waits = 0; waits < 1000 && extra_threads() != 0; waits++) usleep(1000);
    return extra_threads();
}

static int32_t note_threads(void *most, double bound) {
    const int threads = 1 + extra_threads();
    (void)bound;
    if (threads > *(int *)most) *(int *)most = threads;
    return 0;
}

static double optimum(lowbound_bounder *bounder) {
    double cost;
    // The edit drops what is proved, so that each call searches.
    OK(lowbound_bounder_set_constant(bounder, 0));
    CHECK(outcome_of(lowbound_bounder_solve, bounder) == LOWBOUND_OUTCOME_OPTIMAL);
    OK(lowbound_bounder_best_cost(bounder, &cost));
    return cost;
}

static void a_child_can_solve_change_and_free(void) {
    lowbound_bounder *used = new_dense_bounder(15), *unused = new_dense_bounder(15);
    OK(lowbound_bounder_set_option(used, "threads", "2"));
    OK(lowbound_bounder_set_option(unused, "threads", "2"));
    const double expected = optimum(used);
    const pid_t child = fork();
    CHECK(child >= 0);
    alarm(HUNG_SECONDS);
    CHECK(optimum(used) == expected);
    OK(lowbound_bounder_set_option(used, "threads", "3"));
    CHECK(optimum(used) == expected);
    OK(lowbound_bounder_free(used));
    OK(lowbound_bounder_free(unused));
    if (child == 0) _exit(0);
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
    alarm(0);
}

// The model is large enough that `solve` bounds it before it branches.
static void a_search_runs_as_many_threads_as_asked(void) {
    lowbound_bounder *bounder = new_dense_bounder(140);
    int most = 0;
    OK(lowbound_bounder_set_option(bounder, "threads", "4"));
    OK(lowbound_bounder_set_option(bounder, "sweeps", "2"));
    OK(lowbound_bounder_set_option(bounder, "roundings", "1"));
    OK(lowbound_bounder_set_option(bounder, "nodes", "3"));
    OK(lowbound_bounder_set_stop_callback(bounder, note_threads, &most));
    CHECK(extra_threads() == 0);
    CHECK(outcome_of(lowbound_bounder_solve, bounder) == LOWBOUND_OUTCOME_LIMIT);
    CHECK(most == 4);
    CHECK(threads_left_behind() == 0);
    OK(lowbound_bounder_free(bounder));
}

int main(void) {
    threads_at_start = count_threads();
    a_search_runs_as_many_threads_as_asked();
    a_child_can_solve_change_and_free();
    return 0;
}
