#!/bin/sh
# Runs a test. It passes only if it succeeds and prints nothing, so every test also shows that the library is quiet.
if output=$("$@" 2>&1) && [ -z "$output" ]; then
    echo "ok      $*"
else
    printf 'FAILED  %s\n%s\n' "$*" "$output"
    exit 1
fi
