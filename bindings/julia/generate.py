"""Prints src/raw.jl: the constants and functions of lowbound.h, for Julia."""

import re
from collections.abc import Iterator
from pathlib import Path

HEADER = Path(__file__).resolve().parents[2] / "include/lowbound.h"
NATIVE = """# The library's file, which `__init__` finds.
global library_file::String = LIBRARY

include("native.jl")
"""
SCALARS = {
    "char": "UInt8",
    "double": "Float64",
    "int32_t": "Int32",
    "int64_t": "Int64",
    "size_t": "Csize_t",
    "uint8_t": "UInt8",
    "uint64_t": "UInt64",
    "void": "Cvoid",
}


def julia_type(c_type: str, types: dict[str, str]) -> str:
    if c_type == "const char *":
        return "Cstring"
    depth = c_type.count("*")
    return "Ptr{" * depth + types[c_type.removeprefix("const ").strip("* ")] + "}" * depth


def typed_name(declaration: str, types: dict[str, str]) -> tuple[str, str]:
    """The name and Julia type of a declaration such as `const double *costs`."""
    name = re.split(r"\W", declaration)[-1]
    return name, julia_type(declaration.removesuffix(name).strip(), types)


def lines(header: str) -> Iterator[str]:
    header = re.sub(r"//.*", "", header)
    constants = dict(re.findall(r"^#define (\w+) (-?\d+)$", header, re.MULTILINE))
    handles = re.findall(r"typedef struct (\w+)", header)
    types = SCALARS | {handle: handle for handle in handles}
    types |= {alias: types[scalar] for scalar, alias in re.findall(r"typedef (\w+) (\w+);", header)}
    types |= dict.fromkeys(re.findall(r"typedef \w+ \(\*(\w+)\)", header), "Ptr{Cvoid}")

    yield "# Generated from lowbound.h by `make -C bindings julia-raw`.\nmodule Raw\n"
    yield f'const LIBRARY = "liblowbound.so.{int(constants["LOWBOUND_VERSION"]) // 1_000_000}"\n'
    yield NATIVE
    yield from (f"const {name} = {value}" for name, value in constants.items())
    yield ""
    yield from (f"abstract type {handle} end" for handle in handles)
    yield ""
    for declaration, listed in re.findall(r"^(\w[\w *]*\w)\(([^()]*)\);", header, re.MULTILINE):
        function, result = typed_name(declaration, types)
        parameters = dict(typed_name(parameter, types) for parameter in listed.split(",") if parameter != "void")
        typed = ", ".join(f"{name}::{kind}" for name, kind in parameters.items())
        yield f"{function}({', '.join(parameters)}) = @native library_file.{function}({typed})::{result}"
    yield "\nend"


def generate() -> str:
    return "".join(line + "\n" for line in lines(HEADER.read_text()))


if __name__ == "__main__":
    print(generate(), end="")
