# The module is generated from lowbound.h when the wheel is built.
from typing import Any

ffi: Any
