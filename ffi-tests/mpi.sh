#!/bin/sh
# On 1, 2 and 4 local ranks, the MPI search finds the optimum of the plain search.
set -eu

export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
# Shared memory only, without the cross-process copies that containers refuse.
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
export OMPI_MCA_plm=isolated OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_mpi_yield_when_idle=1

for model in ffi-tests/triangle.wcsp 40; do
    expected=$(timeout 300 build/examples/search $model | head -n 1)
    for ranks in 1 2 4; do
        report=$(mpirun --timeout 300 --oversubscribe --bind-to none -n $ranks build/examples/mpi_search $model)
        echo "$model on $ranks ranks:" $report
        echo "$report" | grep -qx "$expected"
    done
done
# The last search branches at its root, so nodes must have travelled.
echo "$report" | grep -q '^nodes sent [1-9]'
