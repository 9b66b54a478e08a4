#!/bin/sh
# The examples find optima that are known, or that warm and cold searches agree on, in few nodes.
set -eu

expect() {
    [ "$1" = "$2" ] || { echo "expected '$2' but got '$1'"; exit 1; }
}
optimum() {
    build/examples/search "$@" | head -n 1
}

expect "$(build/examples/minimal | sed 's/.* costs //')" 11
expect "$(optimum ffi-tests/triangle.wcsp)" "optimum 11"
warm=$(optimum 14)
expect "${warm% *}" optimum
expect "$(optimum --cold 14)" "$warm"
build/examples/search missing.wcsp 2>&1 | grep -q missing.wcsp

# The effort policy must not give up the SDP below a node whose bound came from it.
for variables in 24 28 30 32 36; do
    nodes=$(build/examples/search $variables | sed -n 's/^nodes //p')
    [ "$nodes" -le 1000 ] || { echo "$variables variables took $nodes nodes"; exit 1; }
done
