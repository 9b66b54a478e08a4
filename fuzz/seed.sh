#!/bin/sh
# Writes one small file of each format, plain and compressed, into the folder $1 for the `readers` target.
set -eu
mkdir -p "$1"
cd "$1"

# The first byte of an input, modulo 6, picks its format.
seed() {
    printf "$2$3" > "$1"
    for packer in gzip xz bzip2; do
        if command -v $packer > /dev/null; then { printf "$2"; printf "$3" | $packer; } > "$1.$packer"; fi
    done
}

seed wcsp 0 's 3 3 4 50\n2 3 2\n-2 0 1 1 2\n0 2 7\n1 0 50\n2 2 1 0 -1\n1 1 4 1\n2 0\n2 0 2 -1 >= 1 1\n'
seed tasks 0 's 2 4 2 90\n4 4\n2 0 1 -1 disj 1 2 7\n2 1 0 -1 sdisj 1 1 3 3 5 6\n\0011 0 2'
seed cfn 1 '{"problem": {"name": "s", "mustbe": "<40.0"}, "variables": {"a": ["off", "on"], "b": 2}, "functions": {
"f": {"scope": ["b", 0], "costs": "g"}, "u": {"scope": [1], "costs": [1.5, -2]},
"g": {"scope": ["a", "b"], "defaultcost": 1, "costs": ["on", 0, 6.5]}}}'
seed terse 1 '[[m >-9.00] [3 3] [[[0 1] disj [1 1 1]] [[] [0.25]] [[1] inf [0 1]]]]'
seed uai 2 'MARKOV\n2\n2 2\n2\n1 1\n2 1 0\n2\n0.25 3\n4\n1 0 2e-3 7\n\0011 1 0'
seed lg 3 'MARKOV\n2\n2 2\n2\n1 1\n2 1 0\n2\n0.25 -3\n4\n1 -inf 2e-3 7\n'
seed qpbo 4 '4 -4\n1 1 4000000000000000001\n1 3 -2.5\n3 1 6\n2 4 0.000000001\n'
seed maxcut 5 '# a triangle\n3 3\n1 2 4\n3 2 -1.5\n1 3 1e2\n'
