"""Python callbacks and Ctrl-C during a call. No exception may cross the library, so each waits until it returns."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._declarations import ffi
from ._library import Handle

Stop = Callable[[float], object]
Improved = Callable[[float, NDArray[np.int32]], object]


@contextmanager
def watching(bounder: Handle, stop: Stop | None, improved: Improved | None) -> Iterator[None]:
    """Lends the callbacks to the bounder for one call."""
    raised: list[BaseException] = []

    # Entering a Python function runs the pending signal handlers, before any `try` in it. Only `onerror` sees those.
    def keep(kind: type[BaseException], error: Any, traceback: TracebackType | None) -> None:
        if not isinstance(error, kind):  # Before Python 3.12, C code may raise just the arguments.
            error = kind(*error) if isinstance(error, tuple) else kind() if error is None else kind(error)
        raised.append(error.with_traceback(traceback))

    def poll(_context: object, bound: float) -> bool:
        return bool(raised or (stop is not None and stop(bound)))

    def tell(_context: object, cost: float, assignment: object, length: int) -> None:
        if improved is not None and not raised:
            improved(cost, np.array(ffi.unpack(assignment, length), np.int32))

    c_stop = c_improved = ffi.NULL
    # Signals reach only the main thread, so the others need not queue for the interpreter.
    if stop is not None or improved is not None or threading.current_thread() is threading.main_thread():
        c_stop = ffi.callback("lowbound_stop_callback", poll, error=1, onerror=keep)
    if improved is not None:
        c_improved = ffi.callback("lowbound_improved_callback", tell, onerror=keep)
    _set_callbacks(bounder, c_stop, c_improved)
    try:
        yield
    finally:
        _set_callbacks(bounder, ffi.NULL, ffi.NULL)
    if raised:
        raise raised.pop(0)


def _set_callbacks(bounder: Handle, c_stop: object, c_improved: object) -> None:
    bounder.call("set_stop_callback", c_stop, ffi.NULL)
    bounder.call("set_improved_callback", c_improved, ffi.NULL)
