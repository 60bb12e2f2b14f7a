from dataclasses import replace

from koefude.recognition.network import adaptation
from koefude.voice import StoredTake
from koefude.voice.assessment import Confusion, assess
from support.sounds import takes


def stored(said):
    return [StoredTake(number, take.label, take.sound, True, 0) for number, take in enumerate(said)]


def test_neither_the_templates_nor_the_networks_see_the_tested_takes(monkeypatch):
    adapted_to, shares = [], []
    monkeypatch.setattr(
        adaptation, "adapt", lambda starter, patches, *_, **__: adapted_to.append(len(patches)) or starter
    )
    swapped = [replace(take, label=label) for take, label in zip(takes("あし", (1,)), "しあ", strict=True)]
    result = assess(stored([*takes("あしも", (0,)), *swapped]), "auto", False, shares.append)
    assert adapted_to == [3]
    assert (result.basis, result.right, result.tested, result.untested) == ("held_out", 0, 2, 1)
    assert set(result.confusions) == {Confusion("あ", "し"), Confusion("し", "あ")}
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_with_one_take_of_each_only_the_starter_can_be_judged():
    once = stored(takes("あし", (0,)))
    result = assess(once, "auto", True)
    assert (result.basis, result.tested) == ("starter", 2)
    assert assess(once, "icd", True).basis == "none"
