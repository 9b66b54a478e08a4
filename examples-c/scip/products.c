// Rows are known by what they allow, so they can be scaled, aggregated or on negated variables.
#include "products.h"

#include <scip/scipdefplugins.h>

#include "kinds.h"
#include "linear.h"

// A short row has at most a product and its operands. A variable with more such rows than `MOST_ROWS` is no product,
// which keeps the search for its operands quick.
enum { SHORT = 3, MOST_ROWS = 8, NO_ROW = -1 };
// Rows do not define a continuous variable if they let it be this many tolerances from its value.
static const double MOST_ERROR = 10;

struct ShortRow {
    int constraint, count, variables[SHORT];
    // For each of the variables, its row before this one.
    int earlier[SHORT];
    double weights[SHORT], low, high, slack;
};

struct Usage {
    // Its terms in all the constraints that are read, its short rows, and the last of those.
    int terms, rows, last_row;
    // Whether it is multiplied by another variable, and so cannot give way to a product.
    bool is_operand;
};

// What a variable's bounds and its rows on two operands allow it, by twice the first operand plus the second.
typedef struct {
    double low[4], high[4], error;
    int rows[MOST_ROWS], count;
} Leeway;

static int place_in(const ShortRow *row, int variable) {
    int at = 0;
    while (at < row->count && row->variables[at] != variable) at++;
    return at;
}

static int earlier_row(const Products *products, int row, int variable) {
    return products->rows[row].earlier[place_in(&products->rows[row], variable)];
}

static void count_terms(Products *products, const Polynomial *sum) {
    for (int at = 0; at < sum->count; at++) {
        const Term term = sum->terms[at];
        if (term.second != NO_VARIABLE)
            products->usage[term.first].is_operand = products->usage[term.second].is_operand = true;
        else if (term.first != NO_VARIABLE) products->usage[term.first].terms++;
    }
}

// Keeps it if it is short, and has no variable twice.
static SCIP_RETCODE keep_row(SCIP *scip, Products *products, int constraint, const Linear *linear,
                             const Polynomial *sum) {
    ShortRow row = {.constraint = constraint, .low = linear->low, .high = linear->high};
    if (linear->count > SHORT || sum->rest_low != sum->rest_high) return SCIP_OKAY;
    row.slack = fmax(linear_slack(scip, linear, linear->low), linear_slack(scip, linear, linear->high));
    for (int at = 0; at < sum->count; at++) {
        const Term term = sum->terms[at];
        if (term.first == NO_VARIABLE) {
            row.low -= term.weight;
            row.high -= term.weight;
            continue;
        }
        if (place_in(&row, term.first) < row.count) return SCIP_OKAY;
        row.variables[row.count] = term.first;
        row.earlier[row.count] = products->usage[term.first].last_row;
        row.weights[row.count++] = term.weight;
    }
    for (int at = 0; at < row.count; at++) {
        products->usage[row.variables[at]].last_row = products->row_count;
        products->usage[row.variables[at]].rows++;
    }
    SCIP_CALL(SCIPensureBlockMemoryArray(scip, &products->rows, &products->row_capacity, products->row_count + 1));
    products->rows[products->row_count++] = row;
    return SCIP_OKAY;
}

static SCIP_RETCODE survey(SCIP *scip, Products *products, int index) {
    SCIP_CONS *constraint = SCIPgetOrigConss(scip)[index];
    Polynomial sum = {0};
    if (is_linear_constraint(constraint)) {
        Linear linear;
        SCIP_CALL(linear_read(scip, constraint, &linear));
        SCIP_CALL(polynomial_add_linear(scip, &sum, &linear));
        SCIP_CALL(keep_row(scip, products, index, &linear, &sum));
        linear_free(scip, &linear);
    } else if (has_handler(constraint, "nonlinear")) {
        SCIP_CALL(polynomial_add_expression(scip, &sum, SCIPgetExprNonlinear(constraint), 1));
    } else if (has_handler(constraint, "and")) {
        SCIP_CALL(polynomial_add_variable(scip, &sum, SCIPgetResultantAnd(scip, constraint), 1));
        for (int at = 0; at < SCIPgetNVarsAnd(scip, constraint); at++) {
            const int operand = index_behind(SCIPgetVarsAnd(scip, constraint)[at]);
            if (operand != NO_VARIABLE) products->usage[operand].is_operand = true;
        }
    }
    count_terms(products, &sum);
    polynomial_free(scip, &sum);
    return SCIP_OKAY;
}

static bool can_be_product(const Products *products, int variable) {
    return products->of[variable].kind == NO_PRODUCT && !products->usage[variable].is_operand;
}

static bool can_be_operand(SCIP *scip, const Products *products, int variable) {
    return products->of[variable].kind == NO_PRODUCT && is_binary(SCIPgetOrigVars(scip)[variable]);
}

static void define(Products *products, int variable, Replacement product) {
    products->of[variable] = product;
    products->usage[product.operands[0]].is_operand = products->usage[product.operands[1]].is_operand = true;
    products->count++;
}

// A fixed resultant says something of its operands, so it stays.
static void find_and(SCIP *scip, Products *products, int index) {
    SCIP_CONS *constraint = SCIPgetOrigConss(scip)[index];
    SCIP_VAR *resultant = SCIPgetResultantAnd(scip, constraint), **operands = SCIPgetVarsAnd(scip, constraint);
    const int variable = SCIPvarGetProbindex(resultant);
    if (SCIPgetNVarsAnd(scip, constraint) != 2 || variable < 0 || !can_be_product(products, variable) ||
        SCIPvarGetLbOriginal(resultant) > 0 || SCIPvarGetUbOriginal(resultant) < 1)
        return;
    Replacement product = {.kind = EXACT, .operands = {index_behind(operands[0]), index_behind(operands[1])}};
    for (int at = 0; at < 2; at++)
        if (product.operands[at] == NO_VARIABLE || !can_be_operand(scip, products, product.operands[at])) return;
    product.values[2 * !SCIPvarIsNegated(operands[0]) + !SCIPvarIsNegated(operands[1])] = 1;
    define(products, variable, product);
    products->is_expressed[index] = true;
}

static void narrow(SCIP *scip, const ShortRow *row, int variable, const double weights[2], Leeway *leeway) {
    const double weight = row->weights[place_in(row, variable)], error = row->slack / fabs(weight);
    const bool is_whole = is_integer(SCIPgetOrigVars(scip)[variable]);
    for (int corner = 0; corner < 4; corner++) {
        const double others = weights[0] * (corner / 2) + weights[1] * (corner % 2);
        const double one = (row->low - others) / weight, two = (row->high - others) / weight;
        const double low = fmin(one, two), high = fmax(one, two);
        leeway->low[corner] = fmax(leeway->low[corner], is_whole ? ceil(low - error) : low);
        leeway->high[corner] = fmin(leeway->high[corner], is_whole ? floor(high + error) : high);
    }
    if (!is_whole) leeway->error = fmax(leeway->error, error);
}

static Leeway leeway_of(SCIP *scip, const Products *products, int variable, const int operands[2]) {
    Leeway leeway = {.count = 0};
    for (int corner = 0; corner < 4; corner++) {
        leeway.low[corner] = with_infinity(scip, SCIPvarGetLbOriginal(SCIPgetOrigVars(scip)[variable]));
        leeway.high[corner] = with_infinity(scip, SCIPvarGetUbOriginal(SCIPgetOrigVars(scip)[variable]));
    }
    for (int at = products->usage[variable].last_row; at != NO_ROW; at = earlier_row(products, at, variable)) {
        const ShortRow *row = &products->rows[at];
        double weights[2];
        int known = 1;
        for (int side = 0; side < 2; side++) {
            const int place = place_in(row, operands[side]);
            weights[side] = place < row->count ? row->weights[place] : 0;
            known += place < row->count;
        }
        if (known < row->count) continue;
        narrow(scip, row, variable, weights, &leeway);
        leeway.rows[leeway.count++] = row->constraint;
    }
    return leeway;
}

// With no `cost`, the rows must leave the variable one value. With one, it takes the end that the cost prefers.
static bool try_operands(SCIP *scip, Products *products, int variable, double cost, int first, int second) {
    SCIP_VAR *original = SCIPgetOrigVars(scip)[variable];
    Replacement product = {.kind = cost == 0 ? EXACT : ONE_SIDED, .operands = {first, second}};
    const Leeway leeway = leeway_of(scip, products, variable, product.operands);
    // Other constraints may hold it back from that end, and the model can say so if it keeps the variable.
    if (cost != 0 && is_discrete(original) && leeway.count < products->usage[variable].terms) return false;
    double *values = product.values, size = 1;
    for (int corner = 0; corner < 4; corner++) {
        const double width = leeway.high[corner] - leeway.low[corner];
        values[corner] = cost < 0 ? leeway.high[corner] : leeway.low[corner];
        if (!isfinite(values[corner]) || width < -SCIPepsilon(scip) || (cost == 0 && width > SCIPepsilon(scip)))
            return false;
        size = fmax(size, fabs(values[corner]));
    }
    if (!is_integer(original))
        product.error = fmax(leeway.error, SUM_OVER_SIDE * SCIPfeastol(scip) * size) + SCIPepsilon(scip);
    if (product.error > MOST_ERROR * SCIPfeastol(scip) * size ||
        SCIPisEQ(scip, values[0] + values[3], values[1] + values[2]))
        return false;
    define(products, variable, product);
    products->has_linearised = true;
    for (int at = 0; at < leeway.count; at++) products->is_expressed[leeway.rows[at]] = true;
    return true;
}

static void find_linearised(SCIP *scip, Products *products, int variable, double cost) {
    int neighbours[MOST_ROWS * SHORT], count = 0;
    if (!can_be_product(products, variable) || products->usage[variable].rows > MOST_ROWS) return;
    for (int at = products->usage[variable].last_row; at != NO_ROW; at = earlier_row(products, at, variable))
        for (int place = 0; place < products->rows[at].count; place++) {
            const int other = products->rows[at].variables[place];
            int seen = 0;
            while (seen < count && neighbours[seen] != other) seen++;
            if (seen == count && other != variable && can_be_operand(scip, products, other))
                neighbours[count++] = other;
        }
    for (int second = 1; second < count; second++)
        for (int first = 0; first < second; first++)
            if (try_operands(scip, products, variable, cost, neighbours[first], neighbours[second])) return;
}

static SCIP_RETCODE add_parts(SCIP *scip, SCIP_HASHSET *parts, SCIP_CONS *constraint) {
    int count = SCIPgetNAndsPseudoboolean(scip, constraint);
    SCIP_CONS **ands;
    double *weights;
    SCIP_CALL(SCIPallocBufferArray(scip, &ands, count + 1));
    SCIP_CALL(SCIPallocBufferArray(scip, &weights, count + 1));
    SCIP_CALL(SCIPgetAndDatasPseudoboolean(scip, constraint, ands, weights, &count));
    ands[count] = SCIPgetLinearConsPseudoboolean(scip, constraint);
    for (int at = 0; at <= count; at++)
        if (ands[at]) SCIP_CALL(SCIPhashsetInsert(parts, SCIPblkmem(scip), ands[at]));
    SCIPfreeBufferArray(scip, &weights);
    SCIPfreeBufferArray(scip, &ands);
    return SCIP_OKAY;
}

// A pseudo-Boolean constraint stands for a linear one and some `and` constraints, which are not checked themselves.
static SCIP_RETCODE find_binding(SCIP *scip, Products *products) {
    SCIP_CONS **constraints = SCIPgetOrigConss(scip);
    SCIP_HASHSET *parts;
    SCIP_CALL(SCIPhashsetCreate(&parts, SCIPblkmem(scip), 1));
    for (int at = 0; at < SCIPgetNOrigConss(scip); at++) {
        products->is_expressed[at] = has_handler(constraints[at], "pseudoboolean") && is_binding(constraints[at]) &&
                                     !SCIPgetIndVarPseudoboolean(scip, constraints[at]);
        if (products->is_expressed[at]) SCIP_CALL(add_parts(scip, parts, constraints[at]));
    }
    for (int at = 0; at < SCIPgetNOrigConss(scip); at++)
        products->is_binding[at] = is_binding(constraints[at]) || SCIPhashsetExists(parts, constraints[at]);
    SCIPhashsetFree(&parts, SCIPblkmem(scip));
    return SCIP_OKAY;
}

SCIP_RETCODE products_find_exact(SCIP *scip, Products *products) {
    const int variables = SCIPgetNOrigVars(scip), count = SCIPgetNOrigConss(scip);
    SCIP_CONS **constraints = SCIPgetOrigConss(scip);
    SCIP_CALL(SCIPallocClearMemoryArray(scip, &products->of, variables + 1));
    SCIP_CALL(SCIPallocClearMemoryArray(scip, &products->usage, variables + 1));
    SCIP_CALL(SCIPallocClearMemoryArray(scip, &products->is_expressed, count + 1));
    SCIP_CALL(SCIPallocMemoryArray(scip, &products->is_binding, count + 1));
    SCIP_CALL(find_binding(scip, products));
    for (int at = 0; at < variables; at++) products->usage[at].last_row = NO_ROW;
    for (int at = 0; at < count; at++)
        if (products->is_binding[at]) SCIP_CALL(survey(scip, products, at));
    for (int at = 0; at < count; at++)
        if (has_handler(constraints[at], "and") && products->is_binding[at]) find_and(scip, products, at);
    for (int at = 0; at < variables; at++) find_linearised(scip, products, at, 0);
    return SCIP_OKAY;
}

// A product and an operand that has no other can fit the same row. The one with fewer rows is more likely the product.
void products_find_one_sided(SCIP *scip, Products *products, const double *costs) {
    for (int rows = 1; rows <= MOST_ROWS; rows++)
        for (int at = 0; at < SCIPgetNOrigVars(scip); at++)
            if (costs[at] != 0 && products->usage[at].rows == rows) find_linearised(scip, products, at, costs[at]);
}

void products_free(SCIP *scip, Products *products) {
    SCIPfreeMemoryArrayNull(scip, &products->of);
    SCIPfreeMemoryArrayNull(scip, &products->usage);
    SCIPfreeMemoryArrayNull(scip, &products->is_binding);
    SCIPfreeMemoryArrayNull(scip, &products->is_expressed);
    SCIPfreeBlockMemoryArrayNull(scip, &products->rows, products->row_capacity);
}

SCIP_RETCODE polynomial_add_operands(SCIP *scip, Polynomial *sum, const Replacement *product, double weight) {
    const double *values = product->values;
    const int first = product->operands[0], second = product->operands[1];
    const Term terms[] = {{NO_VARIABLE, NO_VARIABLE, weight * values[0]},
                          {first, NO_VARIABLE, weight * (values[2] - values[0])},
                          {second, NO_VARIABLE, weight * (values[1] - values[0])},
                          {first, second, weight * (values[3] - values[2] - values[1] + values[0])}};
    for (int at = 0; at < 4; at++) SCIP_CALL(polynomial_add_term(scip, sum, terms[at]));
    return SCIP_OKAY;
}

SCIP_RETCODE products_fill_in(SCIP *scip, const Products *products, SCIP_SOL *solution) {
    SCIP_VAR **variables = SCIPgetOrigVars(scip);
    for (int at = 0; at < SCIPgetNOrigVars(scip); at++) {
        const Replacement *product = &products->of[at];
        if (product->kind == NO_PRODUCT) continue;
        const int corner = 2 * (SCIPgetSolVal(scip, solution, variables[product->operands[0]]) > 0.5) +
                           (SCIPgetSolVal(scip, solution, variables[product->operands[1]]) > 0.5);
        SCIP_CALL(SCIPsetSolVal(scip, solution, variables[at], product->values[corner]));
    }
    return SCIP_OKAY;
}
