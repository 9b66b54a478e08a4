// The plugin's parameters, under relaxing/lowbound/.
#ifndef SETTINGS_H
#define SETTINGS_H

#include <scip/scip.h>

#include "lowbound.h"

typedef struct {
    double time_share;
    char *options;
    SCIP_Bool fixes, offers, branches, skips_lp, goes_first, gives_conflicts, gives_cut;
    // How often `options` has been set.
    int revision;
} Settings;

// SCIP then keeps `settings` up to date.
SCIP_RETCODE settings_add(SCIP *scip, Settings *settings);

// Gives a bounder the parameter `options`.
SCIP_RETCODE settings_apply(const Settings *settings, lowbound_bounder *bounder);

#endif
