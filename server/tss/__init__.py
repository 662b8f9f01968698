"""Bounded nondeterminism for structural operational semantics.

The names in `__all__` are the public API. Every submodule is internal and may change in any release.
"""

from tss._version import __version__

__all__ = ["__version__"]
