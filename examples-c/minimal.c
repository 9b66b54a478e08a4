// Bounds a triangle whose corners each want a colour of their own, with only two colours to share.
#include <stdio.h>
#include <stdlib.h>

#include "lowbound.h"

static void check(lowbound_status status) {
    if (status == LOWBOUND_OK) return;
    fprintf(stderr, "lowbound: %s\n", lowbound_status_text(status));
    exit(EXIT_FAILURE);
}

int main(void) {
    const int32_t sizes[3] = {2, 2, 2};
    const double clash[4] = {10, 0, 0, 10}, prefer_first[2] = {0, 1};

    lowbound_model *model;
    check(lowbound_model_new(&model));
    check(lowbound_model_add_variables(model, sizes, 3));
    for (int32_t corner = 0; corner < 3; corner++) {
        check(lowbound_model_add_unary(model, corner, prefer_first, 2));
        check(lowbound_model_add_pairwise(model, corner, (corner + 1) % 3, clash, 4));
    }

    lowbound_bounder *bounder;
    lowbound_outcome outcome;
    double bound, cost;
    int32_t colours[3];
    check(lowbound_bounder_new(model, &bounder));
    check(lowbound_bounder_run(bounder, &outcome));
    check(lowbound_bounder_bound(bounder, &bound));
    check(lowbound_bounder_round(bounder));
    check(lowbound_bounder_best_cost(bounder, &cost));
    check(lowbound_bounder_best_assignment(bounder, colours, 3));
    printf("no colouring costs less than %g; %d %d %d costs %g\n", bound, colours[0], colours[1], colours[2], cost);

    lowbound_bounder_free(bounder);
    lowbound_model_free(model);
    return 0;
}
