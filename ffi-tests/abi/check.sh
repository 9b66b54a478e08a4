#!/bin/sh
# The interface may only grow: every declaration and number of version 1 is still in the header, unchanged, and
# the libraries export the header's functions and nothing else.
#
# With --print, prints the header's declarations in the form of v1/lowbound.h.
set -eu
export LC_ALL=C

# One to a line, without comments.
declarations() {
    sed 's|//.*||' "$1" | awk '
        /^#define LOWBOUND_[A-Z_]+ / { print }
        /^(#|extern|}|$)/ { next }
        { sub(/^ +/, " "); line = line $0 }
        /;$/ { print line; line = "" }'
}

if [ "${1:-}" = --print ]; then
    declarations include/lowbound.h
    exit
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

declarations include/lowbound.h | sort >"$work/current"
for baseline in ffi-tests/abi/v1/*.h; do declarations "$baseline"; done |
    grep -v '^#define LOWBOUND_VERSION ' | sort >"$work/frozen"
[ -s "$work/frozen" ]
comm -23 "$work/frozen" "$work/current" | sed 's/^/removed or changed: /' | { ! grep .; }

sed -n '/^typedef/d; s/^[^(]*\(lowbound_[a-z0-9_]*\)(.*/\1/p' "$work/current" | sort >"$work/declared"
nm --dynamic --defined-only build/lib/liblowbound.so | awk '{ print $3 }' | sort | diff "$work/declared" -
nm --extern-only --defined-only build/lib/liblowbound.a | awk 'NF == 3 { print $3 }' | sort | diff "$work/declared" -
readelf -d build/lib/liblowbound.so | grep -q 'soname: \[liblowbound.so.1\]'
