// What the test programs share. A test prints nothing unless it fails.
#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lowbound.h"

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1)))
#define OK(call) CHECK((call) == LOWBOUND_OK)
#define FAILS(error, call) CHECK((call) == LOWBOUND_ERROR_##error)

// A dense model with 3 values for each variable, and whole costs below 5000 times `unit`.
static inline lowbound_model *new_dense_model(int32_t variables, double unit) {
    const int32_t size = 3;
    uint32_t random = 1;
    lowbound_model *model;
    OK(lowbound_model_new(&model));
    for (int32_t first = 0; first < variables; first++) {
        OK(lowbound_model_add_variables(model, &size, 1));
        for (int32_t second = 0; second < first; second++) {
            double table[9];
            for (int at = 0; at < 9; at++)
                table[at] = (((random = random * 1664525u + 1013904223u) >> 8) % 5000) * unit;
            OK(lowbound_model_add_pairwise(model, first, second, table, 9));
        }
    }
    return model;
}

// A bounder that is the only owner of such a model.
static inline lowbound_bounder *new_dense_bounder(int32_t variables) {
    lowbound_model *model = new_dense_model(variables, 1);
    lowbound_bounder *bounder;
    OK(lowbound_bounder_new(model, &bounder));
    OK(lowbound_model_free(model));
    return bounder;
}

static inline lowbound_outcome outcome_of(lowbound_status (*call)(lowbound_bounder *, lowbound_outcome *),
                                          lowbound_bounder *bounder) {
    lowbound_outcome outcome;
    OK(call(bounder, &outcome));
    return outcome;
}

static inline double bound_of(const lowbound_bounder *bounder) {
    double bound;
    OK(lowbound_bounder_bound(bounder, &bound));
    return bound;
}

static inline int model_says(const lowbound_model *model, const char *words) {
    char message[1024];
    OK(lowbound_model_message(model, message, sizeof message));
    return strstr(message, words) != NULL;
}

static inline int bounder_says(const lowbound_bounder *bounder, const char *words) {
    char message[1024];
    OK(lowbound_bounder_message(bounder, message, sizeof message));
    return strstr(message, words) != NULL;
}

#endif
