// Branches by lowbound's scores, at the nodes where it leads.
#include "domains.h"
#include "search.h"

static int best_place(SCIP *scip, const Search *search, Image *image) {
    int best = NO_VARIABLE;
    for (int at = 0; at < search->translation.size; at++) {
        Image own;
        if (search->scores[at] > (best == NO_VARIABLE ? 0 : search->scores[best]) &&
            find_image(scip, &search->translation, at, &own) && own.first < own.last) {
            best = at;
            *image = own;
        }
    }
    return best;
}

// The last value of the lower child: the median, if that leaves the upper child any.
static int split_of(const double *weights, Image image) {
    int split = image.first;
    for (double below = weights[split]; below < 0.5 && split + 1 < image.last;) below += weights[++split];
    return split;
}

SCIP_RETCODE branch_node(SCIP *scip, Search *search, SCIP_RESULT *result) {
    const Translation *translation = &search->translation;
    const size_t size = (size_t)translation->size, values = (size_t)translation->starts[size];
    if (!search->leads || search->visited != SCIPgetNTotalNodes(scip) ||
        lowbound_bounder_scores(search->bounder, search->scores, size) != LOWBOUND_OK ||
        lowbound_bounder_probabilities(search->bounder, search->weights, values) != LOWBOUND_OK)
        return SCIP_OKAY;
    Image image = {0};
    const int place = best_place(scip, search, &image);
    if (place == NO_VARIABLE) return SCIP_OKAY;

    const int start = translation->starts[place], split = split_of(search->weights + start, image);
    const double cut = floor((split + 0.5 - image.shift) / image.scale);
    for (int is_upper = 0; is_upper < 2; is_upper++) {
        double least = INFINITY, weight = 0;
        for (int value = is_upper ? split + 1 : image.first; value <= (is_upper ? image.last : split); value++) {
            least = fmin(least, search->value_bounds[start + value]);
            weight += search->weights[start + value];
        }
        const double bound = fmax(SCIPgetLocalLowerbound(scip), to_scip(scip, search, least));
        SCIP_NODE *child;
        SCIP_CALL(SCIPcreateChild(scip, &child, weight, bound));
        SCIP_CALL(is_upper == (image.scale > 0) ? SCIPchgVarLbNode(scip, child, image.variable, cut + 1)
                                                : SCIPchgVarUbNode(scip, child, image.variable, cut));
        SCIP_CALL(SCIPupdateNodeLowerbound(scip, child, bound));
    }
    *result = SCIP_BRANCHED;
    return SCIP_OKAY;
}
