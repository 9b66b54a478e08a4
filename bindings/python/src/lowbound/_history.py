"""The calls that would bring a new bounder to the state of an old one."""

from collections.abc import Hashable

_Call = tuple[str, tuple[object, ...]]


class History:
    """It keeps only the last call on each place, so it does not grow with the length of a search."""

    def __init__(self) -> None:
        self.options: dict[str, str | float | None] = {}
        self._settings: dict[Hashable, _Call] = {}
        self._frames: list[dict[Hashable, _Call]] = [{}]

    def set(self, place: Hashable, method: str, *arguments: object) -> None:
        """Notes a call that holds at all nodes."""
        self._settings[method, place] = (method, arguments)

    def move(self, flags: object) -> None:
        self._frames[-1] = {None: ("set_domains", (flags,))}

    def narrow(self, method: str, variable: int, value: int) -> None:
        place = (int(variable), int(value))
        self._frames[-1][method, place] = (method, place)

    def push(self) -> None:
        self._frames.append({})

    def pop(self) -> None:
        self._frames.pop()

    def calls(self) -> list[_Call]:
        calls = [*self._settings.values(), *self._frames[0].values()]
        for frame in self._frames[1:]:
            calls += [("push", ()), *frame.values()]
        return calls
