// Branches by lowbound's scores, at the nodes where it leads.
#include "search.h"

// The variable of SCIP's search that stands for one of the model's, if that is binary and not fixed. Else null.
static SCIP_VAR *free_image(SCIP_VAR *original, SCIP_Bool *is_negated) {
    SCIP_VAR *variable = SCIPvarGetTransVar(original);
    *is_negated = FALSE;
    if (!variable || !SCIPvarIsBinary(variable) || !SCIPvarIsBinary(SCIPvarGetProbvar(variable)) ||
        SCIPvarGetProbvarBinary(&variable, is_negated) != SCIP_OKAY)
        return NULL;
    return SCIPvarIsActive(variable) && SCIPvarGetLbLocal(variable) < 0.5 && SCIPvarGetUbLocal(variable) > 0.5
               ? variable
               : NULL;
}

static int best_place(const Search *search) {
    int best = NO_VARIABLE;
    SCIP_Bool is_negated;
    for (int at = 0; at < search->translation.size; at++)
        if (search->scores[at] > (best == NO_VARIABLE ? 0 : search->scores[best]) &&
            free_image(search->translation.binaries[at], &is_negated))
            best = at;
    return best;
}

SCIP_RETCODE branch_node(SCIP *scip, Search *search, SCIP_RESULT *result) {
    const size_t size = (size_t)search->translation.size;
    if (!search->leads || search->visited != SCIPgetNTotalNodes(scip) ||
        lowbound_bounder_scores(search->bounder, search->scores, size) != LOWBOUND_OK ||
        lowbound_bounder_probabilities(search->bounder, search->weights, 2 * size) != LOWBOUND_OK)
        return SCIP_OKAY;
    const int place = best_place(search);
    if (place == NO_VARIABLE) return SCIP_OKAY;

    SCIP_Bool is_negated;
    SCIP_VAR *variable = free_image(search->translation.binaries[place], &is_negated);
    for (int value = 0; value < 2; value++) {
        const double bound =
            fmax(SCIPgetLocalLowerbound(scip), to_scip(scip, search, search->value_bounds[2 * place + value]));
        SCIP_NODE *child;
        SCIP_CALL(SCIPcreateChild(scip, &child, search->weights[2 * place + value], bound));
        SCIP_CALL(value != (int)is_negated ? SCIPchgVarLbNode(scip, child, variable, 1)
                                           : SCIPchgVarUbNode(scip, child, variable, 0));
        SCIP_CALL(SCIPupdateNodeLowerbound(scip, child, bound));
    }
    *result = SCIP_BRANCHED;
    return SCIP_OKAY;
}
