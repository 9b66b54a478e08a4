#include "cut.h"

#include "domains.h"
#include "kinds.h"

// The row is in units of the gap from the constant to the cutoff. So a term past 1 already rules its value out, and a
// far smaller slope says nothing. These keep the coefficients within five orders of magnitude.
static const double LARGEST_TERM = 10, LEAST_SLOPE = 1e-4;

typedef struct {
    double slope, height;
} Line;

// SCIP has one column for all values of a variable. This is the line under their finite terms that is highest at
// `point`. Its height is infinite if there are none.
static Line line_under(const double *terms, int count, double point) {
    int first = 0, last = count - 1;
    while (first < last && isinf(terms[first])) first++;
    while (last > first && isinf(terms[last])) last--;
    // The lower hull is straight between two neighbours, and the lowest chord over their middle is that piece.
    const int left = (int)fmax(fmin(floor(point), last - 1), first);
    Line line = {0, INFINITY};
    double lowest = INFINITY;
    for (int low = first; low <= left; low++)
        for (int high = left + 1; high <= last && isfinite(terms[low]); high++) {
            const double slope = (terms[high] - terms[low]) / (high - low);
            const double middle = terms[low] + slope * (left + 0.5 - low);
            if (middle >= lowest) continue;
            lowest = middle;
            line.slope = fabs(slope) < LEAST_SLOPE ? 0 : slope;
        }
    for (int value = first; value <= last; value++) line.height = fmin(line.height, terms[value] - line.slope * value);
    return line;
}

// Moves a variable's share of the underestimate into the row, and its constant part to the `side`.
static SCIP_RETCODE add_variable(SCIP *scip, const Search *search, int place, double gap, SCIP_ROW *row, double *side) {
    const int count = values_of(&search->translation, place);
    const double *own = search->terms + search->translation.starts[place];
    Image image;
    // No term is negative, so a variable can be left out.
    if (!find_image(scip, &search->translation, place, &image) || image.first >= image.last) return SCIP_OKAY;
    double terms[MOST_VALUES + 1];
    for (int value = 0; value < count; value++)
        terms[value] = isinf(own[value]) ? INFINITY : fmin(own[value] / gap, LARGEST_TERM);
    const Line line = line_under(terms, count, image.scale * SCIPvarGetLPSol(image.variable) + image.shift);
    if (line.slope == 0) return SCIP_OKAY;
    // SCIP may move a coefficient by its epsilon, which is also far more than the rounding here.
    const double size = fmax(fabs(SCIPvarGetLbLocal(image.variable)), fabs(SCIPvarGetUbLocal(image.variable)));
    *side += SCIPepsilon(scip) * (1 + size) * (1 + fabs(image.scale)) - line.height - line.slope * image.shift;
    return SCIPaddVarToRow(scip, row, image.variable, line.slope * image.scale);
}

static SCIP_RETCODE add_if_violated(SCIP *scip, Search *search, SCIP_SEPA *separator, double gap, SCIP_RESULT *result) {
    SCIP_ROW *row;
    double side = 1;
    SCIP_CALL(SCIPcreateEmptyRowSepa(scip, &row, separator, "lowbound_cut", -SCIPinfinity(scip), SCIPinfinity(scip),
                                     SCIPgetDepth(scip) > 0, FALSE, TRUE));
    SCIP_CALL(SCIPcacheRowExtensions(scip, row));
    for (int at = 0; at < search->translation.size; at++) SCIP_CALL(add_variable(scip, search, at, gap, row, &side));
    SCIP_CALL(SCIPflushRowExtensions(scip, row));
    // It may move the side too.
    SCIP_CALL(SCIPchgRowRhs(scip, row, side + SCIPepsilon(scip)));
    if (SCIProwGetNNonz(row) > 0 && SCIPisCutEfficacious(scip, NULL, row)) {
        SCIP_Bool is_infeasible;
        SCIP_CALL(SCIPaddRow(scip, row, FALSE, &is_infeasible));
        search->counts.cuts++;
        *result = is_infeasible ? SCIP_CUTOFF : SCIP_SEPARATED;
    }
    return SCIPreleaseRow(scip, &row);
}

// It is a visit of its own, so that the budget pays for it.
static SCIP_RETCODE underestimate(SCIP *scip, Search *search) {
    const size_t values = (size_t)search->translation.starts[search->translation.size];
    uint8_t is_granted;
    SCIP_CALL(begin_visit(scip, search, from_scip(scip, search, SCIPgetLPObjval(scip)), &is_granted));
    if (!is_granted) return SCIP_OKAY;
    OR_STEP_ASIDE(lowbound_bounder_set_cutoff(search->bounder, cutoff_of(scip, search)));
    OR_STEP_ASIDE(lowbound_bounder_underestimate(search->bounder, &search->constant, search->terms, values));
    OR_STEP_ASIDE(lowbound_bounder_end_visit(search->bounder));
    search->underestimated = search->visited;
    search->counts.underestimates++;
    return SCIP_OKAY;
}

SCIP_RETCODE separate_node(SCIP *scip, Search *search, SCIP_SEPA *separator, bool allows_local, SCIP_RESULT *result) {
    // The bounder must still be at this node, whose bounds and cutoff can only have tightened since.
    if (search->visited != SCIPgetNTotalNodes(scip) || SCIPinProbing(scip) || !SCIPallowWeakDualReds(scip) ||
        (SCIPgetDepth(scip) > 0 && !allows_local) || !isfinite(cutoff_of(scip, search)))
        return SCIP_OKAY;
    // One serves for all rounds at the node.
    if (search->underestimated != search->visited) SCIP_CALL(underestimate(scip, search));
    if (search->underestimated != search->visited) return SCIP_OKAY;
    const double gap = cutoff_of(scip, search) - search->constant;
    *result = gap > 0 ? SCIP_DIDNOTFIND : SCIP_CUTOFF;
    return gap > 0 && isfinite(gap) ? add_if_violated(scip, search, separator, gap, result) : SCIP_OKAY;
}
