// SCIP's shell, with lowbound included.
#include <scip/scipdefplugins.h>
#include <scip/scipshell.h>

#include "scip_lowbound.h"

static SCIP_RETCODE run_shell(int argc, char **argv) {
    SCIP *scip = NULL;
    SCIP_CALL(SCIPcreate(&scip));
    SCIP_CALL(SCIPincludeDefaultPlugins(scip));
    SCIP_CALL(SCIPincludeLowbound(scip));
    SCIP_CALL(SCIPprocessShellArguments(scip, argc, argv, "scip.set"));
    return SCIPfree(&scip);
}

int main(int argc, char **argv) {
    const SCIP_RETCODE code = run_shell(argc, argv);
    if (code != SCIP_OKAY) SCIPprintError(code);
    return code != SCIP_OKAY;
}
