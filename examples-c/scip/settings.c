#include "settings.h"

#include <string.h>

#define PARAMETER(name) "relaxing/lowbound/" name

// It leaves room under a quarter, for building the model and for a visit that stops late.
static const double DEFAULT_TIME_SHARE = 0.1;

// The text has words of the form name=value.
static SCIP_RETCODE apply_options(const char *options, lowbound_bounder *bounder) {
    char text[SCIP_MAXSTRLEN], message[SCIP_MAXSTRLEN], *rest;
    SCIPstrncpy(text, options, sizeof text);
    for (char *name = SCIPstrtok(text, " ,", &rest); name; name = SCIPstrtok(NULL, " ,", &rest)) {
        char *equals = strchr(name, '=');
        if (equals) *equals = '\0';
        if (lowbound_bounder_set_option(bounder, name, equals ? equals + 1 : "") == LOWBOUND_OK) continue;
        lowbound_bounder_message(bounder, message, sizeof message);
        SCIPerrorMessage("%s: %s\n", PARAMETER("options"), message);
        return SCIP_PARAMETERWRONGVAL;
    }
    return SCIP_OKAY;
}

SCIP_RETCODE settings_apply(const Settings *settings, lowbound_bounder *bounder) {
    return bounder ? apply_options(settings->options, bounder) : SCIP_OKAY;
}

// Tries them on an empty model, so that SCIP refuses a bad one at once and keeps the old value.
static SCIP_DECL_PARAMCHGD(check_options) {
    (void)scip;
    lowbound_model *model = NULL;
    lowbound_bounder *bounder = NULL;
    SCIP_RETCODE code = SCIP_NOMEMORY;
    if (lowbound_model_new(&model) == LOWBOUND_OK && lowbound_bounder_new(model, &bounder) == LOWBOUND_OK)
        code = apply_options(SCIPparamGetString(param), bounder);
    lowbound_bounder_free(bounder);
    lowbound_model_free(model);
    if (code == SCIP_OKAY) ((Settings *)SCIPparamGetData(param))->revision++;
    return code;
}

static SCIP_RETCODE add_flag(SCIP *scip, const char *name, const char *help, SCIP_Bool *flag) {
    return SCIPaddBoolParam(scip, name, help, flag, FALSE, TRUE, NULL, NULL);
}

SCIP_RETCODE settings_add(SCIP *scip, Settings *settings) {
    SCIP_CALL(SCIPaddRealParam(scip, PARAMETER("timeshare"), "share of SCIP's time for visits that do not pay",
                               &settings->time_share, FALSE, DEFAULT_TIME_SHARE, 0, SCIP_REAL_MAX, NULL, NULL));
    SCIP_CALL(SCIPaddStringParam(scip, PARAMETER("options"), "options of the bounder, such as \"threads=2 seed=1\"",
                                 &settings->options, FALSE, "", check_options, (SCIP_PARAMDATA *)settings));
    SCIP_CALL(add_flag(scip, PARAMETER("fix"), "fix variables from the bounds on values?", &settings->fixes));
    SCIP_CALL(add_flag(scip, PARAMETER("offer"), "offer rounded assignments as solutions?", &settings->offers));
    SCIP_CALL(add_flag(scip, PARAMETER("branch"), "choose the branch where lowbound leads?", &settings->branches));
    SCIP_CALL(add_flag(scip, PARAMETER("gofirst"),
                       "on dense models, start before presolving, and turn off probing and sub-SCIP heuristics?",
                       &settings->goes_first));
    // Off, since on the league's files the explanations take more time than their clauses save.
    SCIP_CALL(SCIPaddBoolParam(scip, PARAMETER("conflicts"), "explain prunes to SCIP's conflict analysis?",
                               &settings->gives_conflicts, FALSE, FALSE, NULL, NULL));
    SCIP_CALL(add_flag(scip, PARAMETER("cut"), "add the linear underestimate to the LP?", &settings->gives_cut));
    return add_flag(scip, PARAMETER("skiplp"), "leave out the LP where lowbound leads?", &settings->skips_lp);
}
