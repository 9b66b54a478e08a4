# For FetchContent and add_subdirectory: lowbound::lowbound and lowbound::static, as find_package gives them.
# packaging/libraries.mk builds them, and nothing is written to the source tree.
cmake_minimum_required(VERSION 3.13)

file(STRINGS Cargo.toml VERSION REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" VERSION "${VERSION}")
project(lowbound VERSION ${VERSION} LANGUAGES C)

find_program(LOWBOUND_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
find_program(LOWBOUND_MAKE NAMES gmake make)
if(NOT LOWBOUND_CARGO OR NOT LOWBOUND_MAKE)
  message(FATAL_ERROR "lowbound needs cargo and GNU make, on PATH or named by LOWBOUND_CARGO and LOWBOUND_MAKE")
endif()
if(CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "This file builds lowbound for the machine that it runs on. Install it, and use find_package")
endif()
set(LOWBOUND_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo keeps its work")

# The build tree is laid out like an installation, so the installed package's file defines the targets.
get_filename_component(tree "${PROJECT_BINARY_DIR}" REALPATH)
file(RELATIVE_PATH LIBDIR_TO_INCLUDEDIR "${tree}/lib" "${PROJECT_SOURCE_DIR}/include")
file(STRINGS packaging/libraries.mk SYSTEM_LIBS REGEX "^SYSTEM_LIBS := ")
string(REPLACE "SYSTEM_LIBS := " "" SYSTEM_LIBS "${SYSTEM_LIBS}")
set(MAJOR ${PROJECT_VERSION_MAJOR})
configure_file(packaging/lowboundConfig.cmake.in "${tree}/lib/cmake/lowbound/lowboundConfig.cmake" @ONLY)
include("${tree}/lib/cmake/lowbound/lowboundConfig.cmake")

# It runs on every build, and cargo decides whether there is anything to do.
add_custom_target(lowbound_libraries ALL
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS
    "${LOWBOUND_MAKE}" --silent --no-print-directory -f "${PROJECT_SOURCE_DIR}/packaging/libraries.mk" libraries
    "SOURCE=${PROJECT_SOURCE_DIR}" BUILD=. "CARGO=${LOWBOUND_CARGO}" "CARGO_TARGET_DIR=${LOWBOUND_CARGO_TARGET_DIR}"
    "CC=${CMAKE_C_COMPILER}"
  WORKING_DIRECTORY "${tree}"
  BYPRODUCTS "${tree}/lib/liblowbound.so.${VERSION}" "${tree}/lib/liblowbound.a"
  USES_TERMINAL VERBATIM)

foreach(target lowbound::lowbound lowbound::static)
  set_target_properties(${target} PROPERTIES IMPORTED_GLOBAL TRUE)
  add_dependencies(${target} lowbound_libraries)
endforeach()
