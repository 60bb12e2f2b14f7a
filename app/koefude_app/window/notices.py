"""Which notices stand."""

from dataclasses import replace

from koefude.dictation.views import Notice, View


class Notices:
    """The window's own notice stands until the user does something more."""

    def __init__(self) -> None:
        self.own: Notice | None = None

    def follow(self, before: View, view: View) -> None:
        composition = replace(view.composition, drawing=before.composition.drawing)
        if composition.sounds and composition != before.composition:
            self.own = None

    def standing(self, view: View, page: str) -> list[Notice]:
        notices = [notice for notice in (self.own, view.notice) if notice]
        if notices or page != "write" or not view.untaught:
            return notices
        if view.voice == "missing":
            return [Notice("no_voice")]
        return [Notice("starter")] if view.voice == "ready" and view.state == "empty" else []
