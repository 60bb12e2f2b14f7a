"""The order in which enrolment asks for sounds."""

from collections.abc import Mapping, Sequence

from koefude.dictation.views import PromptView

TAKES = 3
_LOOK_AHEAD = 4


class Prompts:
    """Goes through all the labels once for each take, so that one round already gives a usable voice.

    Takes that the voice holds are not asked for again. A voice that has them all is offered one more round.
    """

    def __init__(self, labels: Sequence[str], enrolled: Mapping[str, int]) -> None:
        counts = {label: enrolled.get(label, 0) for label in labels}
        rounds = max(TAKES, min(counts.values()) + 1)
        self._wanted = [label for take in range(rounds) for label in labels if counts[label] <= take]
        self._total = rounds * len(labels)
        self._passed: list[int | None] = []  # for each prompt so far, the ticket of its take; None if skipped

    def view(self) -> PromptView | None:
        """None when there is nothing more to ask."""
        left = self._wanted[len(self._passed) :]
        if not left:
            return None
        return PromptView(left[0], tuple(left[1 : 1 + _LOOK_AHEAD]), self._total - len(left), self._total)

    def advance(self, ticket: int | None = None) -> None:
        self._passed.append(ticket)

    def back(self) -> int | None:
        """Return to the prompt before, and give the ticket of the take that answered it."""
        return self._passed.pop() if self._passed else None
