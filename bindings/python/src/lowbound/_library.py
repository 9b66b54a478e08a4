"""The C library: its handles, and its statuses as exceptions."""

import os
from copy import copy
from pathlib import Path
from typing import Any, Final, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._declarations import ffi

lib = ffi.dlopen(str(Path(__file__).with_name("liblowbound.so")))
VERSION: Final = ".".join(str(lib.lowbound_version() // unit % 1000) for unit in (1_000_000, 1000, 1))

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

    def __init__(self, kind: Literal["model", "bounder", "snapshot"], parent: "Handle | None" = None) -> None:
        self._kind = kind
        made = ffi.new(f"lowbound_{kind} **")
        if parent:
            pointer = parent.pointer
            parent._check(pointer, self._function("new")(pointer, made))
        elif status := self._function("new")(made):
            raise _exception(status, b"")
        self._pointer: object = ffi.gc(made[0], self._function("free"))

    def derive(self, verb: str, *arguments: object) -> "Handle":
        """Calls a function whose last argument receives a new object of the same kind."""
        other = copy(self)
        other._pointer = ffi.gc(self.get(f"lowbound_{self._kind} *", verb, *arguments), self._function("free"))
        return other

    @property
    def is_closed(self) -> bool:
        return self._pointer is None

    @property
    def pointer(self) -> object:
        if (pointer := self._pointer) is None:
            raise ValueError(f"the {self._kind} is closed")
        return pointer

    def close(self) -> None:
        # A call that is under way holds the pointer too, so the object is freed only after it.
        self._pointer = None

    def call(self, verb: str, *arguments: object) -> None:
        pointer = self.pointer
        self._check(pointer, self._function(verb)(pointer, *arguments))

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

    def get_text(self, verb: str, *arguments: object) -> str:
        """Calls a function whose last three arguments are a buffer, its capacity and the text's length."""
        length = self.get("size_t", verb, *arguments, ffi.NULL, 0)
        buffer = ffi.new("char[]", length + 1)
        self.get("size_t", verb, *arguments, buffer, len(buffer))
        return str(ffi.unpack(buffer, length), "utf-8")

    def _function(self, verb: str) -> Any:
        return getattr(lib, f"lowbound_{self._kind}_{verb}")

    def _check(self, pointer: object, status: int) -> None:
        if status != lib.LOWBOUND_OK:
            message = ffi.new("char[]", _MESSAGE_BYTES)
            self._function("message")(pointer, message, len(message))
            raise _exception(status, ffi.string(message))


class Owner:
    """What a model and a bounder share: a handle, which the last reference or `close` frees."""

    _handle: Handle

    def close(self) -> None:
        """Frees its memory now, or as soon as a call that is under way returns. A `with` block does this too."""
        self._handle.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {'closed' if self._handle.is_closed else self._summary()}>"

    def _summary(self) -> str:
        raise NotImplementedError


def _exception(status: int, message: bytes) -> Exception:
    text = message or ffi.string(lib.lowbound_status_text(status))
    return _EXCEPTIONS.get(status, RuntimeError)(text.decode())


def c_array(array: NDArray[Any]) -> tuple[object, int]:
    """The pointer and length of an array in row-major order. The pointer keeps its memory alive."""
    packed = np.require(array, requirements=["C_CONTIGUOUS", "ALIGNED"])
    return ffi.from_buffer(_C_ARRAYS[packed.dtype], packed), packed.size


def c_indices(indices: ArrayLike) -> tuple[object, int]:
    array = np.asarray(indices)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "biu"):
        raise TypeError("expected a sequence of integers")
    narrow = array.astype(np.int32, copy=False)
    if narrow is not array and not np.array_equal(narrow, array):
        raise OverflowError("an integer does not fit int32")
    return c_array(narrow)


def c_bytes(content: str | bytes) -> tuple[object, int]:
    return c_array(np.frombuffer(content.encode() if isinstance(content, str) else content, np.uint8))


def c_string(text: str | os.PathLike[str] | None) -> object:
    if text is None:
        return ffi.NULL
    encoded = os.fspath(text).encode()
    if b"\0" in encoded:
        raise ValueError(f"{text!r} holds a NUL")
    return encoded
