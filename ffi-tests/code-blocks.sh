#!/bin/sh
# code-blocks.sh LANGUAGE PAGE [COUNT]: prints the page's code blocks in that language, or the first COUNT of them.
exec awk -v opening='```'"$1" -v most="${3:-999}" \
    '/^```/ { inside = $0 == opening && ++seen <= most; next } inside
    # An empty program would pass. This line fails in any language, also where a pipe hides the status.
    END { if (!seen) { print ") " FILENAME " has no block of this language"; exit 1 } }' "$2"
