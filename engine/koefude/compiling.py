"""Compiles numeric loops with numba, and keeps the machine code in the user's cache folder."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from koefude.folders import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Like `numba.njit(**options)`, releasing the GIL and cached outside the install.

    numba notices changes to a kernel's own file only, so a kernel calls no kernel of another file.
    """

    def compile_lazily(function: Function) -> Function:
        compiled = numba.njit(nogil=True, **{"error_model": "numpy", **options})(function)
        # The setting is global, and is read when caching is switched on: other users of numba keep theirs.
        theirs = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = theirs or str(cache_folder() / "kernels")
        try:
            with contextlib.suppress(RuntimeError):  # no folder is writable: compile in every run
                compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = theirs
        return cast(Function, compiled)

    return compile_lazily
