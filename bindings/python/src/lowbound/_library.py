"""The C library: its handles, and its statuses as exceptions."""

import os
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._declarations import ffi

lib = ffi.dlopen(str(Path(__file__).with_name("liblowbound.so")))

_MESSAGE_BYTES = 1024
_EXCEPTIONS: dict[int, type[Exception]] = {
    lib.LOWBOUND_ERROR_ARGUMENT: ValueError,
    lib.LOWBOUND_ERROR_IO: OSError,
    lib.LOWBOUND_ERROR_PARSE: ValueError,
    lib.LOWBOUND_ERROR_UNSUPPORTED: ValueError,
    lib.LOWBOUND_ERROR_LIMIT: OverflowError,
    lib.LOWBOUND_ERROR_MEMORY: MemoryError,
    lib.LOWBOUND_ERROR_SNAPSHOT: ValueError,
}
_C_ARRAYS: dict[np.dtype[Any], str] = {
    np.dtype(np.bool_): "uint8_t[]",
    np.dtype(np.uint8): "uint8_t[]",
    np.dtype(np.int32): "int32_t[]",
    np.dtype(np.int64): "int64_t[]",
    np.dtype(np.float64): "double[]",
}


class Handle:
    """Owns one object of the library, and calls its `lowbound_<kind>_<verb>` functions."""

    pointer: object

    def __init__(self, kind: Literal["model", "bounder", "snapshot"], parent: "Handle | None" = None) -> None:
        self._prefix = f"lowbound_{kind}_"
        made = ffi.new(f"lowbound_{kind} **")
        if parent:
            parent._check(self._function("new")(parent.pointer, made))
        elif status := self._function("new")(made):
            raise _exception(status, b"")
        self.pointer = ffi.gc(made[0], self._function("free"))

    def call(self, verb: str, *arguments: object) -> None:
        self._check(self._function(verb)(self.pointer, *arguments))

    def get(self, c_type: str, verb: str, *arguments: object) -> Any:
        """Calls a function whose last argument receives a number."""
        result = ffi.new(f"{c_type} *")
        self.call(verb, *arguments, result)
        return result[0]

    def get_array(self, dtype: type, length: int, verb: str, *arguments: object) -> NDArray[Any]:
        """Calls a function whose last two arguments are an array to fill."""
        result: NDArray[Any] = np.empty(length, dtype)
        self.call(verb, *arguments, *c_array(result))
        return result

    def _function(self, verb: str) -> Any:
        return getattr(lib, self._prefix + verb)

    def _check(self, status: int) -> None:
        if status != lib.LOWBOUND_OK:
            message = ffi.new("char[]", _MESSAGE_BYTES)
            self._function("message")(self.pointer, message, len(message))
            raise _exception(status, ffi.string(message))


def _exception(status: int, message: bytes) -> Exception:
    text = message or ffi.string(lib.lowbound_status_text(status))
    return _EXCEPTIONS.get(status, RuntimeError)(text.decode())


def c_array(array: NDArray[Any]) -> tuple[object, int]:
    """The pointer and length of an array in row-major order. The pointer keeps its memory alive."""
    packed = np.require(array, requirements=["C_CONTIGUOUS", "ALIGNED"])
    return ffi.from_buffer(_C_ARRAYS[packed.dtype], packed), packed.size


def c_string(text: str | os.PathLike[str] | None) -> object:
    if text is None:
        return ffi.NULL
    encoded = os.fspath(text).encode()
    if b"\0" in encoded:
        raise ValueError(f"{text!r} holds a NUL")
    return encoded
