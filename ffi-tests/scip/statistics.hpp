// Reads the plugin's table in SCIP's statistics.
#pragma once

#include <cstdlib>
#include <cstring>

#include "routes.hpp"

struct Given {
    long long explanations = 0, conflicts = 0, underestimates = 0, cuts = 0;

    explicit Given(SCIP *scip) {
        char *text = nullptr;
        size_t length;
        FILE *file = open_memstream(&text, &length);
        CHECK(file);
        SCIP_OK(SCIPprintStatistics(scip, file));
        CHECK(fclose(file) == 0);
        const char *table = strstr(text, "\nlowbound ");
        CHECK(table && sscanf(table, " lowbound : Tried Given conflicts : %lld %lld cuts : %lld %lld", &explanations,
                              &conflicts, &underestimates, &cuts) == 4);
        free(text);
    }
};
