"""Python callbacks and Ctrl-C during a call. No exception may cross the library, so each waits until it returns."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._declarations import ffi
from ._library import Handle


class Progress(NamedTuple):
    """One row of a log. `seconds` and `nodes` count from the start of the call."""

    seconds: float
    bound: float
    cost: float
    gap: float
    nodes: int
    cause: str
    """The engine that improved the bound or the cost, or "branching"."""


Stop = Callable[[float], object]
Improved = Callable[[float, NDArray[np.int32]], object]
Found = Callable[[float, NDArray[np.int32], bool], object]
Report = Callable[[Progress], object]


@contextmanager
def watching(
    bounder: Handle, stop: Stop | None, improved: Improved | None, progress: Report | None, found: Found | None = None
) -> Iterator[object]:
    """Lends the callbacks to the bounder for one call, and gives `found` in the form that the call takes."""
    raised: list[BaseException] = []

    # Entering a Python function runs the pending signal handlers, before any `try` in it. Only `onerror` sees those.
    def keep(kind: type[BaseException], error: Any, traceback: TracebackType | None) -> None:
        if not isinstance(error, kind):  # Before Python 3.12, C code may raise just the arguments.
            error = kind(*error) if isinstance(error, tuple) else kind() if error is None else kind(error)
        raised.append(error.with_traceback(traceback))

    def poll(_context: object, bound: float) -> bool:
        return bool(raised or bounder.is_closed or (stop is not None and stop(bound)))

    def tell(_context: object, cost: float, assignment: object, length: int) -> None:
        if improved is not None and not raised:
            improved(cost, np.array(ffi.unpack(assignment, length), np.int32))

    def report(_context: object, seconds: float, bound: float, cost: float, gap: float, nodes: int, cause: Any) -> None:
        if progress is not None and not raised:
            progress(Progress(seconds, bound, cost, gap, nodes, ffi.string(cause).decode()))

    def hand(_context: object, cost: float, assignment: object, length: int, proved: int) -> bool:
        if found is None or raised or bounder.is_closed:
            return True
        return bool(found(cost, np.array(ffi.unpack(assignment, length), np.int32), bool(proved)))

    listener = ffi.NULL if found is None else ffi.callback("lowbound_solution_callback", hand, error=1, onerror=keep)
    lent = dict.fromkeys(("stop", "improved", "progress"), ffi.NULL)
    # Signals reach only the main thread, so the others need not queue for the interpreter.
    if (stop, improved, progress, found) != (None,) * 4 or threading.current_thread() is threading.main_thread():
        lent["stop"] = ffi.callback("lowbound_stop_callback", poll, error=1, onerror=keep)
    if improved is not None:
        lent["improved"] = ffi.callback("lowbound_improved_callback", tell, onerror=keep)
    if progress is not None:
        lent["progress"] = ffi.callback("lowbound_progress_callback", report, onerror=keep)
    for name, callback in lent.items():
        bounder.call(f"set_{name}_callback", callback, ffi.NULL)
    try:
        yield listener
    finally:
        for name in () if bounder.is_closed else lent:
            bounder.call(f"set_{name}_callback", ffi.NULL, ffi.NULL)
    if raised:
        raise raised.pop(0)
