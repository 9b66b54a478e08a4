#!/bin/sh
# code-blocks.sh LANGUAGE PAGE [COUNT]: prints the page's code blocks in that language, or the first COUNT of them.
exec awk -v opening='```'"$1" -v most="${3:-999}" \
    '/^```/ { inside = $0 == opening && ++seen <= most; next } inside' "$2"
