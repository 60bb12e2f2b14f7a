"""One query against many templates."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from koefude.arrays import Doubles, Ints
from koefude.dp.alignment import align
from koefude.dp.checks import frames_of


class Bank:
    def __init__(self, templates: Iterable[ArrayLike], threads: int | None = None) -> None:
        self._templates = [frames_of(template, "a template") for template in templates]

    def distances(self, query: ArrayLike, **options: Any) -> Doubles:
        return np.array([align(query, template, **options).distance for template in self._templates])

    def nearest(self, query: ArrayLike, k: int = 4, **options: Any) -> tuple[Ints, Doubles]:
        distances = self.distances(query, **options)
        indices = np.argsort(distances, kind="stable")[:k]
        return indices, distances[indices]
