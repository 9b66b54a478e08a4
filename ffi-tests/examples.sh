#!/bin/sh
# The examples find optima that are known, or that warm and cold searches agree on.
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
expect "$(build/examples/learning ffi-tests/triangle.wcsp | head -n 1)" "optimum 11"
learned=$(build/examples/learning 30)
expect "$(echo "$learned" | head -n 1)" "$(optimum 30)"
echo "$learned" | grep -q '^clauses [1-9]'
build/examples/search missing.wcsp 2>&1 | grep -q missing.wcsp
