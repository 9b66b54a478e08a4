#include "heritage.h"

// The slots are counted by the first warm start, which is of the widest node.
static const double MOST_BYTES = 512e6, MOST_SLOTS = 1 << 16;

static Bequest *slot_of(const Heritage *heritage, SCIP_NODE *node) {
    return &heritage->slots[SCIPnodeGetNumber(node) % heritage->count];
}

Bequest *heritage_find(const Heritage *heritage, SCIP_NODE *node) {
    for (; node && heritage->count > 0; node = SCIPnodeGetParent(node))
        if (slot_of(heritage, node)->node == SCIPnodeGetNumber(node)) return slot_of(heritage, node);
    return NULL;
}

SCIP_RETCODE heritage_keep(Heritage *heritage, SCIP_NODE *node, lowbound_bounder *bounder, double lp_bound) {
    lowbound_snapshot *warm_start = NULL;
    size_t bytes;
    if (lowbound_snapshot_new(&warm_start) || lowbound_bounder_save(bounder, warm_start) ||
        lowbound_snapshot_size(warm_start, &bytes)) {
        lowbound_snapshot_free(warm_start);
        return SCIP_OKAY;
    }
    if (heritage->count == 0) {
        const int count = (int)fmin(1 + MOST_BYTES / (double)bytes, MOST_SLOTS);
        SCIP_ALLOC(BMSallocClearMemoryArray(&heritage->slots, count));
        heritage->count = count;
    }
    lowbound_snapshot_free(slot_of(heritage, node)->warm_start);
    *slot_of(heritage, node) = (Bequest){SCIPnodeGetNumber(node), warm_start, lp_bound};
    return SCIP_OKAY;
}

void heritage_clear(Heritage *heritage) {
    for (int at = 0; at < heritage->count; at++) lowbound_snapshot_free(heritage->slots[at].warm_start);
    BMSfreeMemoryArrayNull(&heritage->slots);
    heritage->count = 0;
}
