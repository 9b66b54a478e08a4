#!/bin/sh
# code-blocks.sh LANGUAGE PAGE: prints the page's code blocks in that language.
exec awk -v opening='```'"$1" '/^```/ { inside = $0 == opening; next } inside' "$2"
