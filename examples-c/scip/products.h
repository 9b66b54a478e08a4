// Finds the variables that stand for a product of two binary ones: by an `and` constraint, or by short linear rows.
#ifndef PRODUCTS_H
#define PRODUCTS_H

#include <stdbool.h>

#include "polynomial.h"

// An exact product has its value in every solution. A one-sided one has it where its cost is least.
typedef enum { NO_PRODUCT, EXACT, ONE_SIDED } ProductKind;

// A variable as a function of two others, which are no such functions themselves.
typedef struct {
    ProductKind kind;
    int operands[2];
    // By twice the first operand plus the second.
    double values[4];
    // How far from those SCIP's tolerance lets a continuous variable be.
    double error;
} Replacement;

typedef struct ShortRow ShortRow;
typedef struct Usage Usage;

typedef struct {
    // One for each original variable.
    Replacement *of;
    Usage *usage;
    // For each original constraint: whether every solution meets it, and whether the model needs no more of it.
    bool *is_binding, *is_expressed;
    ShortRow *rows;
    int row_count, row_capacity;
    // The products found, and whether any rests on SCIP's tolerance for rows.
    int count;
    bool has_linearised;
} Products;

SCIP_RETCODE products_find_exact(SCIP *scip, Products *products);

// Comes second, once the `costs` of the variables are known.
void products_find_one_sided(SCIP *scip, Products *products, const double *costs);

void products_free(SCIP *scip, Products *products);

// Adds `weight` times the product, in its operands.
SCIP_RETCODE polynomial_add_operands(SCIP *scip, Polynomial *sum, const Replacement *product, double weight);

// Gives the products their values, from those of their operands.
SCIP_RETCODE products_fill_in(SCIP *scip, const Products *products, SCIP_SOL *solution);

#endif
