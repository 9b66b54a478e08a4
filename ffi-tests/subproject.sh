#!/bin/sh
# Builds hosts outside the checkout that take it as a CMake subproject. They share its cargo folder, to save a build.
set -eu

checkout=$PWD
cargo_folder=${CARGO_TARGET_DIR:-$checkout/target}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
changes=$(git status --porcelain)

# build NAME FLAGS...: with the CMakeLists.txt on standard input. The folder's name has a space, as users' do.
build() {
    host="$work/$1 host"
    shift
    mkdir "$host"
    cat >"$host/CMakeLists.txt"
    cp examples-c/minimal.c examples-c/search.cpp examples-c/example_model.hpp "$host"
    cmake -S "$host" -B "$host/out" -DLOWBOUND_CARGO_TARGET_DIR="$cargo_folder" "$@" >/dev/null
    cmake --build "$host/out" >/dev/null
}

# The host asks for an older standard, which the target must raise.
ffi-tests/code-blocks.sh cmake docs/embedding.md >"$work/fetching"
build fetching -DFETCHCONTENT_SOURCE_DIR_LOWBOUND="$checkout" -DCMAKE_CXX_STANDARD=11 <"$work/fetching"
"$host/out/search" ffi-tests/triangle.wcsp | grep -qx 'optimum 11'
echo "ok      FetchContent from C++"

build nesting -DCHECKOUT="$checkout" <<'LISTS'
cmake_minimum_required(VERSION 3.13)
project(host C)
add_subdirectory("${CHECKOUT}" lowbound EXCLUDE_FROM_ALL)
add_executable(minimal minimal.c)
target_link_libraries(minimal PRIVATE lowbound::lowbound)
add_executable(minimal-static minimal.c)
target_link_libraries(minimal-static PRIVATE lowbound::static)
LISTS
"$host/out/minimal" | grep -q 'costs 11$'
rm -r "$host/out/lowbound/lib"
"$host/out/minimal-static" | grep -q 'costs 11$'
[ "$(git status --porcelain)" = "$changes" ]
echo "ok      add_subdirectory from C, shared and static"
