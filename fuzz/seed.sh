#!/bin/sh
# Writes one small file of each format, plain and compressed, into the folder $1 for the `readers` target,
# and the samples of the checker for `proofs`.
set -eu
mkdir -p "$1/readers" "$1/proofs"
for proof in "$(dirname "$0")"/../check/tests/samples/*.proof; do
    model=${proof%.proof}
    { echo "${model##*.}"; cat "$model" "$proof"; } > "$1/proofs/${model##*/}"
done
cd "$1/readers"

# The first byte of an input picks its format, in the order of `Format::LIST` from `a`. `q` leaves that to the content.
seed() {
    printf "$2$3" > "$1"
    for packer in gzip xz bzip2; do
        if command -v $packer > /dev/null; then { printf "$2"; printf "$3" | $packer; } > "$1.$packer"; fi
    done
}

seed wcsp a 's 3 3 4 50\n2 3 2\n-2 0 1 1 2\n0 2 7\n1 0 50\n2 2 1 0 -1\n1 1 4 1\n2 0\n2 0 2 -1 >= 1 1\n'
seed tasks a 's 2 4 2 90\n4 4\n2 0 1 -1 disj 1 2 7\n2 1 0 -1 sdisj 1 1 3 3 5 6\n\0011 0 2'
seed cfn b '{"problem": {"name": "s", "mustbe": "<40.0"}, "variables": {"a": ["off", "on"], "b": 2}, "functions": {
"f": {"scope": ["b", 0], "costs": "g"}, "u": {"scope": [1], "costs": [1.5, -2]},
"g": {"scope": ["a", "b"], "defaultcost": 1, "costs": ["on", 0, 6.5]}}}'
seed terse b '[[m >-9.00] [3 3] [[[0 1] disj [1 1 1]] [[] [0.25]] [[1] inf [0 1]]]]'
seed uai c 'MARKOV\n2\n2 2\n2\n1 1\n2 1 0\n2\n0.25 3\n4\n1 0 2e-3 7\n\0011 1 0'
seed lg d 'MARKOV\n2\n2 2\n2\n1 1\n2 1 0\n2\n0.25 -3\n4\n1 -inf 2e-3 7\n'
seed qpbo e '4 -4\n1 1 4000000000000000001\n1 3 -2.5\n3 1 6\n2 4 0.000000001\n'
seed maxcut f '# a triangle\n3 3\n1 2 4\n3 2 -1.5\n1 3 1e2\n'
seed opb g '* #variable= 3 #constraint= 2\nmax: +4 x1 ~x2 -2.5 x3 ;\n+2 x1 +1 ~x3 >= 1 ;\n+1 x2 -1 x3 = 0;\n'
seed lp h 'Minimize\n obj: 2 a - k + [ 3 a * k - k ^2 ] / 2 + 1.5 c\nSubject To\n r: a + 0.5 k - s = 0
Bounds\n -1 <= k <= 2\n s <= 1\n c = 2\nBinaries\n a\nGenerals\n k\nEnd\n'
seed stand-in h 'max z\nst\n z - 2 a + [ a * b ] <= 1\n a + b >= 1e0\nbounds\n z free\nbin\n a b\nend\n'
seed qap i '3 24\n1 2 0\n3 0 1\n0 1 0\n4 1 2\n2 5 1\n3 1 0\n'
seed globals a 'g 3 3 4 9\n3 3 2\n2 0 1 -1 alldiff 1 2\n3 0 1 2 -1 salldiff var 9
2 2 1 -1 knapsackp 1 1 0 1 2 1 2 2 -1\n2 0 2 -1 knapsackv 0 1 0 1 -1\n'
seed globals-cfn b '[[m <9] [3 [v0 v1] 3] [[[0 1 2] alldiff [[1] []]] [[0 1] salldiff [var 9]]
[[0 2] knapsack [1 [2 1]]] [[1] knapsackv [0 [[1 0 -1]]]] [[0] [0 1 50]]]]'
seed counts a 'c 4 6 5 99\n6 6 6 6\n4 0 1 2 3 -1 sgcc var 2 2 0 1 1 1 0 1\n3 0 1 2 -1 gcc 1 2 0 1 0
4 0 1 2 3 -1 ssame 3 2 2 0 3 1 2\n2 0 1 -1 clique 1 1 0 2 0 1\n4 3 2 1 0 -1 sregular var 1 2 1 0 1 1 2 0 0 1 1 1 1\n'
seed counts-cfn b '[[m <9.0] [6 6 6 6] [[[0 1 2 3] wsamegcc [quad 0.5 [[0 1 1]]]] [[0 1] wamong [hard 2 [0 1] 1 1]]
[[0 1 2 3] wregular [2 [[0 0]] [[1 -1]] [[0 0 1 0.5] [1 1 1 -2]]]] [[0 1] clique [1 [[0] [1]]]] [[0] [0 1 2 3 4 50]]]]'
seed json b '{"functions": [{"costs": [1, Infinity, 1e30, 2.55], "id": {"a": "]"}, "scope": ["a b", 1]},
{"params": {"cost": 2, "metric": "var"}, "scope": [0, 1, 2], "type": "salldiff"}],
"problem": {"mustbe": "\\u003c9.0"}, "variables": {"a b": ["\\u00e9", ""], "c": 2, "d": 3}}'
seed dimacs f 'c two ways\np edge 3 3\nn 1 5\ne 1 2\ne 2 1\ne 2 3 1.5\n'
seed market f '%%%%MatrixMarket matrix coordinate real general\n%%\n3 3 3\n1 2 4\n2 1 4\n3 3 -1\n'
seed qubo j 'c offset : 2\np qubo 0 3 1 2\n0 0 -1.5\n0 2 4\n1 2 -3\n'
seed qs k '# ObjectiveOffset 2.5\n2 3\n1 1 4\n1 2 -3\n2 1 0.1\n'
seed coo l '# vartype=SPIN\n0 0 0.5\n0 7 -2\n7 0 1e-3\n'
seed matrix m ',a,"b c"\n"b c",1,-2.5\na,0.333333333333333333333,3\n'
seed array m '%%%%MatrixMarket matrix array integer symmetric\n2 2\n1\n-2\n3\n'
seed edges n 'From;To;Weight;Id\n"a; b";c;1,5;0\nc;d;;1\n'
seed networkx q 'a b {"weight": np.int64(2), "c": [1, 2]}\nb c {}\n'
seed adjacency f 'Roads,,,\n,a,b,c\na,,"1,200",\342\210\2222\nb,"1,200",,3\nc,-2,3,\n'
seed tuples n '(0, 0)\302\240(0, 1) {}\n(0, 1) (1, 1) {}\n'
seed mps o 'NAME m\nROWS\n N obj\n L r\nCOLUMNS\n a obj -1 r 2\n b obj -2 r 3\nRHS\n rhs r 4\nBOUNDS\n BV bnd a\n BV bnd b\nENDATA\n'
seed wcnf p 'c three\np wcnf 3 4 9\n2 1 -2 3 0\n9 -1 2 0\n4 -3 0\n1 0\n'
seed clauses q '9223372036854775808 1 -2 0\nh -1 2 3 0\nh 1 -1 0\n0.5 -3 -3 0\n'
