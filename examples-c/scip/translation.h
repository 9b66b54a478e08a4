// SCIP's original problem as a lowbound model that minimises. What the model cannot say is relaxed.
//
// Every solution of a presolved problem stands for one of the original with the same cost. So the model bounds the
// nodes of any presolving or restart, given only the bounds that they imply for the original variables.
#ifndef TRANSLATION_H
#define TRANSLATION_H

#include "lowbound.h"
#include "objective.h"

typedef struct {
    Objective objective;
    lowbound_model *model;
    // The first error of the library, if any.
    lowbound_status status;
    // The model's variables, and for each original variable its place among them, or NO_VARIABLE.
    SCIP_VAR **variables;
    int size, *places;
    // For each of those, the number that its first value stands for, and where its values start among all.
    double *lowest;
    int *starts;
    // The linear costs of the other variables. They are not in the model.
    Polynomial extras;
    // The sum of the model's negative terms, which is a bound that takes no work.
    double least;
    // The variables that are not binary, the products in the objective, the rows, and the products in those.
    int integers, products, rows, row_products;
    // Of the tables and rows so far, those that products of integers have taken.
    double entries;
    // Whether no term or constraint on the model's variables was relaxed.
    bool is_complete;
    // SCIP's tolerance, by which the rows were widened.
    double tolerance;
    // Whether that lets in assignments that miss some row by a large share of a coefficient. SCIP's presolving often
    // rules those out, so it should have the word on them.
    bool has_blurred_row;
} Translation;

SCIP_RETCODE translation_make(SCIP *scip, Translation *translation);
void translation_free(SCIP *scip, Translation *translation);

// Adds a binding constraint if it can be rows. Tells whether the model then has all that it says of its variables.
SCIP_RETCODE translation_add_row(SCIP *scip, Translation *translation, SCIP_CONS *constraint, bool *is_expressed);

// Whether the model can have a term, which it then counts: its variables are the model's, and there is room.
bool translation_admit(Translation *translation, Term term);

static inline int values_of(const Translation *translation, int place) {
    return translation->starts[place + 1] - translation->starts[place];
}

static inline void translation_note(Translation *translation, lowbound_status status) {
    if (translation->status == LOWBOUND_OK) translation->status = status;
}

#endif
