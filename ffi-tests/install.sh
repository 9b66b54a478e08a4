#!/bin/sh
# Installs, then builds a program outside the checkout with pkg-config and with CMake, shared and static.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
prefix=$work/prefix

# Staged and then moved, as a package is.
${MAKE:-make} --no-print-directory install PREFIX="$prefix" DESTDIR="$work/stage" >/dev/null
[ ! -e "$prefix" ]
mv "$work/stage$prefix" "$prefix"

mkdir "$work/host"
cp examples-c/minimal.c examples-c/search.cpp examples-c/example_model.hpp ffi-tests/triangle.wcsp "$work/host"
ffi-tests/code-blocks.sh cmake docs/install.md >"$work/host/CMakeLists.txt"
ffi-tests/code-blocks.sh bash docs/install.md >"$work/host/build.sh"
cd "$work/host"

# check PROGRAM SONAME: the program runs, and needs the library by this name or not at all.
check() {
    "$1" | grep -q 'costs 11$'
    [ "$(readelf -d "$1" | grep -o 'liblowbound[^]]*')" = "$2" ]
    echo "ok      $1"
}

export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"
sh -e build.sh
check ./minimal-static ""

cmake -S . -B cmake -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_C_FLAGS="-Wall -Wextra -Werror" >/dev/null
cmake --build cmake >/dev/null
check cmake/minimal liblowbound.so.1
check cmake/minimal-static ""

export LD_LIBRARY_PATH="$prefix/lib"
check ./minimal liblowbound.so.1
${CXX:-c++} -std=c++17 -Wall -Wextra -Werror search.cpp -o search $(pkg-config --cflags --libs lowbound)
./search triangle.wcsp | grep -qx 'optimum 11'
"$prefix/bin/lowbound" solve triangle.wcsp --json | grep -Eq '"cost": ?11\b'
echo "ok      the installed C++ header and command"

"$prefix/bin/lowbound" solve triangle.wcsp --proof triangle.proof >/dev/null
"$prefix/bin/lowbound-check" triangle.wcsp triangle.proof >verdict
grep -q '^bound 11 (verified' verdict
grep -qx 'cost 11 (verified)' verdict
echo "ok      the installed checker accepts the command's proof"
