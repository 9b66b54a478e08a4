"""Puts the library, and cffi's declarations of its header, into the wheel."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

import cffi
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE = Path(__file__).resolve().parent
# A source package carries the crate. Otherwise this folder lies in a checkout.
CRATE = PACKAGE / "crate" if (PACKAGE / "crate").is_dir() else PACKAGE.parents[1]


def build_library():
    cargo = os.environ.get("CARGO", "cargo")
    if not shutil.which(cargo):
        raise RuntimeError("lowbound is built with cargo, which was not found; https://rustup.rs installs it")
    command = [cargo, "build", "--release", "--locked", "--lib", "--message-format=json-render-diagnostics"]
    # A checkout shares its build with the command, which needs the default features.
    if CRATE.parent == PACKAGE:
        command.append("--no-default-features")
    output = subprocess.run(command, cwd=CRATE, check=True, stdout=subprocess.PIPE).stdout
    files = [Path(name) for line in output.splitlines() for name in json.loads(line).get("filenames", [])]
    return next(file for file in files if file.name in ("liblowbound.so", "liblowbound.dylib", "lowbound.dll"))


def write_declarations(path):
    header = (CRATE / "include/lowbound.h").read_text()
    # Of the preprocessor's lines, cffi takes only those that define numbers.
    header = re.sub(r"#ifdef __cplusplus.*?#endif", "", header, flags=re.DOTALL)
    header = re.sub(r"^#(?!define \w+ -?\d+$).*", "", header, flags=re.MULTILINE)
    builder = cffi.FFI()
    builder.cdef(header)
    builder.set_source("lowbound._declarations", None)
    builder.emit_python_code(str(path))


class LibraryHook(BuildHookInterface):
    def initialize(self, version, build_data):
        self.scratch = tempfile.TemporaryDirectory()
        declarations = Path(self.scratch.name, "_declarations.py")
        write_declarations(declarations)
        build_data["force_include"] |= {
            str(declarations): "lowbound/_declarations.py",
            str(build_library()): "lowbound/liblowbound.so",
            str(CRATE / "LICENSE"): "lowbound/LICENSE",
        }
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())

    def finalize(self, version, build_data, artifact_path):
        self.scratch.cleanup()
