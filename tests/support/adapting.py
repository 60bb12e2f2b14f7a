"""An adaptation that costs nothing and ends when the test says so."""

import threading


class HeldAdaptation:
    """Replaces the voice's own. It stays at a half until `release` is set, unless it is abandoned.

    `begun_with` has the number of lessons at each beginning.
    """

    def __init__(self, voice):
        self.release, self.outcomes, self.begun_with = threading.Event(), [], []
        self._voice, self._adapted_to = voice, None
        voice.adapt, voice.is_adapted = self._adapt, lambda: self._adapted_to == self._lessons()

    def count_as_adapted(self):
        self._adapted_to = self._lessons()

    def _lessons(self):
        return [lesson.id for lesson in self._voice.lessons()]

    def _adapt(self, progress):
        lessons = self._lessons()
        self.begun_with.append(len(lessons))
        try:
            while not self.release.wait(0.005):
                progress(0.5)
        except Exception:
            self.outcomes.append("abandoned")
            raise
        self._adapted_to = lessons
        self.outcomes.append("finished")
