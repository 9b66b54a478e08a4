"""Proved bounds for pairwise discrete graphical models."""

from ._bounder import Bounder, Outcome
from ._costs import FORBIDDEN
from ._model import Model

__all__ = ["FORBIDDEN", "Bounder", "Model", "Outcome"]
