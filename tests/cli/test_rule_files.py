import pytest

from support.speech import write_takes


@pytest.fixture
def exported(run, voice, tmp_path):
    assert run("voice", "export-rules", voice, tmp_path / "rules.txt").status == 0
    return tmp_path / "rules.txt"


@pytest.fixture
def hear(run, voice, say):
    return lambda label: "".join(run("recognize", "--voice", voice, "--method", "rules", say(label)).lines)


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("cp932", "\r\n"), ("utf-16", "\r")])
def test_an_edit_changes_what_is_heard_until_it_is_reset(run, voice, exported, hear, encoding, newline):
    edited = exported.read_text("utf-8").replace("class み", "class ぬ # 私の注")
    exported.write_text(edited, encoding, newline=newline)
    assert "no class for み" in run("voice", "import-rules", voice, exported).notices[0]
    assert hear("み") == "ぬ"
    assert run("voice", "export-rules", voice, exported, "--force").status == 0
    assert exported.read_text("utf-8") == edited
    assert run("voice", "reset-rules", voice).lines == ["dropped the imported rules"]
    assert hear("み") == "み"


def test_a_spelling_can_be_made_a_standard_string(run, voice, exported, hear, say):
    [symbols] = run("voice", "spell", voice, say("て")).lines
    text = exported.read_text("utf-8").replace("\nfallback on", f"\nfallback off\nclass ね\nstandard {symbols}")
    exported.write_text(text, "utf-8")
    assert run("voice", "import-rules", voice, exported).status == 0
    assert hear("て") == "ね"


def test_info_names_the_sounds_enrolled_since_the_import(run, voice, exported, tmp_path):
    run("voice", "import-rules", voice, exported)
    assert run("teach", "--method", "rules", voice, write_takes(tmp_path / "more", "そ", takes=1)).status == 0
    assert "rules: imported, with no class for そ" in run("voice", "info", voice).lines
    assert run("voice", "check", voice).status == 0


def test_faults_lose_nothing(run, voice, exported):
    before = voice.read_bytes()
    exported.write_text("koefude-rules 1\n\nclas て\n", "utf-8")
    assert run("voice", "import-rules", voice, exported).is_refusal("Line 3 of")
    assert run("voice", "export-rules", voice, exported).is_refusal("--force")
    assert run("voice", "export-rules", voice, voice, "--force").is_refusal("not a rules file")
    assert voice.read_bytes() == before and "clas て" in exported.read_text("utf-8")
