// Once a bounder's buffers have grown, the calls of a node allocate nothing.
#include "check.h"

enum { VARIABLES = 20, VALUES = 3 * VARIABLES };

static size_t allocations;

// The library's calls bind to these, which count them and pass them to glibc.
void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t);

void *malloc(size_t size) { return allocations++, __libc_malloc(size); }
void *calloc(size_t count, size_t size) { return allocations++, __libc_calloc(count, size); }
void *realloc(void *block, size_t size) { return allocations++, __libc_realloc(block, size); }
int posix_memalign(void **block, size_t alignment, size_t size) {
    return allocations++, !(*block = __libc_memalign(alignment, size));
}

static void dive(lowbound_bounder *bounder, lowbound_snapshot *snapshot, int depth) {
    static uint8_t flags[VALUES];
    static double reals[VALUES];
    int32_t variable, value;
    if (outcome_of(lowbound_bounder_run, bounder) == LOWBOUND_OUTCOME_PRUNED || depth == 0) return;
    OK(lowbound_bounder_round(bounder));
    OK(lowbound_bounder_value_bounds(bounder, reals, VALUES));
    OK(lowbound_bounder_probabilities(bounder, reals, VALUES));
    OK(lowbound_bounder_scores(bounder, reals, VARIABLES));
    OK(lowbound_bounder_branch(bounder, &variable, &value));
    if (variable < 0) return;
    OK(lowbound_bounder_twins(bounder, variable, value, flags, 3));
    OK(lowbound_bounder_live_values(bounder, flags, VALUES));
    OK(lowbound_bounder_set_domains(bounder, flags, VALUES));
    OK(lowbound_bounder_save(bounder, snapshot));
    OK(lowbound_bounder_restore(bounder, snapshot));
    for (int side = 0; side < 2; side++) {
        OK(lowbound_bounder_push(bounder));
        OK((side ? lowbound_bounder_remove : lowbound_bounder_fix)(bounder, variable, value));
        dive(bounder, snapshot, depth - 1);
        OK(lowbound_bounder_pop(bounder));
    }
}

int main(void) {
    lowbound_bounder *bounder = new_dense_bounder(VARIABLES);
    lowbound_snapshot *snapshot;
    uint8_t root[VALUES];
    double cost;
    memset(root, 1, sizeof root);
    OK(lowbound_snapshot_new(&snapshot));
    OK(lowbound_bounder_round(bounder));
    OK(lowbound_bounder_best_cost(bounder, &cost));
    OK(lowbound_bounder_set_cutoff(bounder, cost + 1));
    CHECK(allocations > 0);

    for (int search = 0; search < 20; search++) {
        allocations = 0;
        OK(lowbound_bounder_set_domains(bounder, root, VALUES));
        dive(bounder, snapshot, 5);
    }
    CHECK(allocations == 0);
    OK(lowbound_snapshot_free(snapshot));
    OK(lowbound_bounder_free(bounder));
    return 0;
}
