#!/bin/sh
# Run in src/. Writes what links the library to link-flags.
#
# It builds the checkout that holds this package or that LOWBOUND_CHECKOUT names, or else the crate that the package
# carries. Without cargo it takes an installed library.
set -eu

PATH=$PATH:${HOME:-}/.cargo/bin
cargo=${CARGO:-cargo}

if ! command -v "$cargo" >/dev/null; then
    if ! pkg-config --exists lowbound 2>/dev/null; then
        echo "lowbound is built with cargo, which was not found; https://rustup.rs installs it." >&2
        exit 1
    fi
    echo "$(pkg-config --libs lowbound) -Wl,-rpath,$(pkg-config --variable=libdir lowbound)" >link-flags
    exit
fi

crate=${LOWBOUND_CHECKOUT:-../../..}
# A checkout shares its build with the command, which needs the default features.
options=--locked
if [ ! -f "$crate/cbindgen.toml" ] || [ ! -f "$crate/include/lowbound.h" ]; then
    crate=$(mktemp -d)
    trap 'rm -rf "$crate"' EXIT
    cp -pRL ../tools/crate/. "$crate"
    # The workspace's other members are hidden folders, which a package may not hold. Cargo then drops some entries
    # of the lock file, and keeps the versions of the rest.
    sed '/^members = /d' "$crate/workspace.toml" >"$crate/Cargo.toml"
    options=--no-default-features
fi

"$cargo" --version
target=${CARGO_TARGET_DIR:-$crate/target}
"$cargo" build --manifest-path "$crate/Cargo.toml" --target-dir "$target" --release --lib $options
cp "$target/release/liblowbound.a" .

flags='liblowbound.a -lpthread -ldl -lm'
# Most of Rust's standard library is never called, and R minds the size of a package.
[ "$(uname)" != Linux ] || flags="$flags -Wl,--gc-sections,--exclude-libs,ALL,--discard-all,--strip-debug"
echo "$flags" >link-flags
