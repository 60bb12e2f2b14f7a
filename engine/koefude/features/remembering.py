"""Keeps what was computed from a sound for as long as the sound lives."""

import functools
import weakref
from collections.abc import Callable
from typing import TypeVar

from koefude.audio.sound import Sound

Result = TypeVar("Result")


def remembered(compute: Callable[[Sound], Result]) -> Callable[[Sound], Result]:
    """A voice's recogniser is made anew after every lesson, from nearly the same sounds."""
    results: weakref.WeakKeyDictionary[Sound, Result] = weakref.WeakKeyDictionary()

    @functools.wraps(compute)
    def recall(sound: Sound) -> Result:
        if sound not in results:
            results[sound] = compute(sound)
        return results[sound]

    return recall
