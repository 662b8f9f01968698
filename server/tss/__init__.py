"""Bounded nondeterminism for structural operational semantics.

The names in `__all__` are the public API. Every submodule is internal and may change in any release.
"""

from typing import TYPE_CHECKING

from tss._version import __version__

if TYPE_CHECKING:
    from tss._api import (
        Diagnostic,
        Report,
        Run,
        Specification,
        Steps,
        Transition,
        TssError,
        Verdict,
        load,
        loads,
    )

__all__ = [
    "Diagnostic",
    "Report",
    "Run",
    "Specification",
    "Steps",
    "Transition",
    "TssError",
    "Verdict",
    "__version__",
    "load",
    "loads",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # Imported on first use, so that `tss --version` and `tss fmt` need not load the provers.
        if name not in __all__:
            raise AttributeError(f"module 'tss' has no attribute {name!r}")
        from tss import _api

        return getattr(_api, name)
