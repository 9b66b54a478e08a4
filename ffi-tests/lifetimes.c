// Handles can be freed in any order, and snapshots outlive their bounder and travel as bytes.
#include "check.h"

enum { MODEL, BOUNDER, SNAPSHOT, HANDLES };

static void free_in_order(int first, int second) {
    const int order[HANDLES] = {first, second, MODEL + BOUNDER + SNAPSHOT - first - second};
    lowbound_model *model = new_dense_model(8, 1);
    lowbound_bounder *bounder;
    lowbound_snapshot *snapshot;
    OK(lowbound_bounder_new(model, &bounder));
    OK(lowbound_snapshot_new(&snapshot));
    OK(lowbound_bounder_push(bounder));

    for (int step = 0; step < HANDLES; step++) {
        size_t size;
        if (bounder) CHECK(outcome_of(lowbound_bounder_solve, bounder) == LOWBOUND_OUTCOME_OPTIMAL);
        if (bounder && snapshot) OK(lowbound_bounder_save(bounder, snapshot));
        if (snapshot) OK(lowbound_snapshot_size(snapshot, &size));
        if (model) CHECK(lowbound_model_values(model, &size) == LOWBOUND_OK && size == 24);

        if (order[step] == MODEL) OK(lowbound_model_free(model)), model = NULL;
        if (order[step] == BOUNDER) OK(lowbound_bounder_free(bounder)), bounder = NULL;
        if (order[step] == SNAPSHOT) OK(lowbound_snapshot_free(snapshot)), snapshot = NULL;
    }
}

static uint8_t *encode(const lowbound_snapshot *snapshot, size_t *size) {
    OK(lowbound_snapshot_size(snapshot, size));
    uint8_t *bytes = malloc(*size);
    OK(lowbound_snapshot_encode(snapshot, bytes, *size));
    return bytes;
}

static void snapshots_travel(void) {
    lowbound_bounder *sender = new_dense_bounder(8), *receiver = new_dense_bounder(8),
                     *stranger = new_dense_bounder(9);
    lowbound_snapshot *sent, *received;
    size_t size, size_again;
    OK(lowbound_snapshot_new(&sent));
    OK(lowbound_snapshot_new(&received));
    OK(lowbound_bounder_restore(stranger, sent));
    outcome_of(lowbound_bounder_run, sender);
    OK(lowbound_bounder_save(sender, sent));
    OK(lowbound_bounder_free(sender));

    uint8_t *bytes = encode(sent, &size);
    OK(lowbound_snapshot_decode(received, bytes, size));
    FAILS(SNAPSHOT, lowbound_snapshot_decode(received, bytes, size - 1));
    bytes[size / 2] ^= 1;
    FAILS(SNAPSHOT, lowbound_snapshot_decode(received, bytes, size));
    bytes[size / 2] ^= 1;
    uint8_t *again = encode(received, &size_again);
    CHECK(size_again == size && memcmp(again, bytes, size) == 0);

    OK(lowbound_bounder_restore(receiver, received));
    FAILS(SNAPSHOT, lowbound_bounder_restore(stranger, received));
    free(bytes);
    free(again);
    OK(lowbound_snapshot_free(sent));
    OK(lowbound_snapshot_free(received));
    OK(lowbound_bounder_free(receiver));
    OK(lowbound_bounder_free(stranger));
}

int main(void) {
    OK(lowbound_model_free(NULL));
    OK(lowbound_bounder_free(NULL));
    OK(lowbound_snapshot_free(NULL));
    for (int first = 0; first < HANDLES; first++)
        for (int second = 0; second < HANDLES; second++)
            if (first != second) free_in_order(first, second);
    snapshots_travel();
    return 0;
}
