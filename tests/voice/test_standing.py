from datetime import UTC, datetime

from koefude.voice import Entry, Lesson, Take, Voice
from koefude.voice.standing import Standing, standings, trend
from support.sounds import sound, takes


def lesson(day, right, wrong):
    entries = [Entry("か", "か", "averaged")] * right + [Entry("か", "た", "added")] * wrong
    return Lesson(day, "commit", datetime(2026, 1, day, tzinfo=UTC), tuple(entries))


def test_a_label_stands_by_its_first_choices_and_enrolment_counts_for_nothing(tmp_path):
    voice = Voice.open(tmp_path / "me.koefude", create=True)
    voice.configure(method="dp")
    voice.enroll(takes("あしう"))
    voice.teach([Take("あ", sound("あ", 3)), Take("あ", sound("し", 3))])
    found = standings(voice)
    assert found["う"] == Standing(takes=3, templates=1) and found["う"].accuracy is None
    assert (found["あ"].accuracy, found["あ"].mistaken_for, found["あ"].is_weak) == (0.5, ("し",), True)
    voice.undo()
    assert standings(voice)["あ"] == found["う"]


def test_the_trend_follows_the_latest_hundred_answers():
    assert trend([lesson(1, 9, 0)]) == []
    points = trend([lesson(1, 0, 100), lesson(2, 75, 0)])
    assert [(point.answers, point.time.day, point.accuracy) for point in (points[0], points[-1])] == [
        (10, 1, 0.0),
        (175, 2, 0.75),
    ]


def test_a_long_trend_is_thinned_but_ends_at_the_present():
    points = trend([lesson(1, 5000, 3)])
    assert len(points) <= 200 and (points[-1].answers, points[-1].accuracy) == (5003, 0.97)
