#!/bin/sh
# Installs the Debian packages whose command or file is missing. Each argument is COMMAND_OR_PATH:PACKAGE.
set -eu

missing=
for need; do
    # Unquoted, since a path may be a pattern.
    command -v "${need%:*}" >/dev/null || ls ${need%:*} >/dev/null 2>&1 || missing="$missing ${need#*:}"
done
[ -n "$missing" ] || exit 0

if [ "$(id -u)" != 0 ] || ! command -v apt-get >/dev/null; then
    echo "These tests need the Debian packages$missing, or their like." >&2
    exit 1
fi
apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $missing
