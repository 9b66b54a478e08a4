"""The calls that would bring a new bounder to the state of an old one."""

from collections.abc import Hashable

_Call = tuple[str, tuple[object, ...]]


class History:
    """It keeps only the last call on each place, so it does not grow with the length of a search."""

    def __init__(self) -> None:
        self.options: dict[str, str | float | None] = {}
        self._settings: dict[Hashable, _Call] = {}
        self._frames: list[dict[Hashable, _Call]] = [{}]
        # For each frame, the rows that were added in it, by number. Unlike its domains, they outlast a move.
        self._rows: list[dict[int, _Call]] = [{}]
        self._rows_off: set[int] = set()

    def set(self, place: Hashable, method: str, *arguments: object) -> None:
        """Notes a call that holds at all nodes."""
        self._settings[method, place] = (method, arguments)

    def move(self, flags: object) -> None:
        self._frames[-1] = {None: ("set_domains", (flags,))}

    def narrow(self, method: str, variable: int, value: int) -> None:
        place = (int(variable), int(value))
        self._frames[-1][method, place] = (method, place)

    def add_row(self, number: int, *arguments: object) -> None:
        self._rows[-1][number] = ("add_row", arguments)

    def switch_row(self, number: int, on: bool) -> None:
        (self._rows_off.discard if on else self._rows_off.add)(number)

    def push(self) -> None:
        self._frames.append({})
        self._rows.append({})

    def pop(self) -> None:
        self._frames.pop()
        self._rows_off.difference_update(self._rows.pop())

    def calls(self) -> list[_Call]:
        calls = [*self._settings.values(), *self._rows[0].values(), *self._frames[0].values()]
        for rows, frame in zip(self._rows[1:], self._frames[1:], strict=True):
            calls += [("push", ()), *rows.values(), *frame.values()]
        return calls + [("switch_row", (number, False)) for number in sorted(self._rows_off)]
