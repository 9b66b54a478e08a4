#!/bin/sh
# The crate's package, and the repository's last commit, each install a command that bounds a model.
set -eu

cargo=${CARGO:-cargo}
built=${CARGO_TARGET_DIR:-$PWD/target}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# A copy reuses the compiled dependencies, and keeps these builds from overwriting the checkout's.
export CARGO_TARGET_DIR="$work/target"
mkdir "$CARGO_TARGET_DIR"
[ ! -d "$built/release" ] || tar -C "$built" --format=posix --exclude='*lowbound*' -c release |
    tar -C "$CARGO_TARGET_DIR" -x

# install_and_bound NAME ARGUMENTS...
install_and_bound() {
    root=$work/$1
    shift
    # Optimising the crate twice more would take minutes.
    $cargo install --locked --config profile.release.package.lowbound.opt-level=0 --root "$root" "$@"
    "$root/bin/lowbound" bound ffi-tests/triangle.wcsp --json | grep -Eq '"cost": ?11\b'
    echo "ok      cargo install $*"
}

$cargo package --locked --allow-dirty --no-verify
tar -C "$work" -xzf "$CARGO_TARGET_DIR"/package/lowbound-*.crate
install_and_bound packaged --path "$work"/lowbound-*
install_and_bound cloned --git "file://$PWD"
