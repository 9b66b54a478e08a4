"""The library's options, and their place in the help."""

import inspect
import textwrap
from collections.abc import Iterator, Mapping
from itertools import count, takewhile
from types import MappingProxyType
from typing import Final, NamedTuple, TypeVar

from ._declarations import ffi
from ._library import lib

_Documented = TypeVar("_Documented")
_HELP_WIDTH = 100


class Option(NamedTuple):
    default: str
    help: str


def _listed() -> Iterator[tuple[str, Option]]:
    for index in takewhile(lib.lowbound_option_name, count()):
        texts = (lib.lowbound_option_name, lib.lowbound_option_default, lib.lowbound_option_help)
        name, default, meaning = (ffi.string(text(index)).decode() for text in texts)
        yield name, Option(default, meaning)


OPTIONS: Final[Mapping[str, Option]] = MappingProxyType(dict(_listed()))
"""The default and the help of each option, by its name."""


def lists_options(documented: _Documented) -> _Documented:
    """Adds the options to a docstring."""
    lines = [f"{name} (default {option.default}): {option.help}" for name, option in OPTIONS.items()]
    wrapped = (textwrap.fill(line, _HELP_WIDTH, initial_indent="  ", subsequent_indent="      ") for line in lines)
    documented.__doc__ = "\n".join([inspect.cleandoc(documented.__doc__ or ""), "", "Options:", *wrapped])
    return documented
