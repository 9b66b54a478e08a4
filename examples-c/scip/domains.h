// What SCIP's bounds, through whatever presolving has made of the variables, say about the model.
#ifndef DOMAINS_H
#define DOMAINS_H

#include "translation.h"

typedef enum { AT_NODE, EVERYWHERE } Scope;

// Writes a flag for each of the model's values.
void read_domains(SCIP *scip, const Translation *translation, Scope scope, uint8_t *domains);

// The least that the variables outside the model cost.
double least_extra(SCIP *scip, const Translation *translation, Scope scope);

// One of the model's variables as `scale` times a variable of SCIP's search, plus `shift`. The node allows it the values
// from `first` to `last`.
typedef struct {
    SCIP_VAR *variable;
    double scale, shift;
    int first, last;
} Image;

// False if no one integer variable stands for it.
bool find_image(SCIP *scip, const Translation *translation, int place, Image *image);

#endif
