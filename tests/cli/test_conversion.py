import pytest


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932", "euc_jp"])
def test_a_line_out_for_each_line_in(run, tmp_path, encoding):
    content = "てがみ\r\n\r\n テガミ　\r\nﾃｶﾞﾐ".encode(encoding)
    (tmp_path / "readings.txt").write_bytes(content)
    assert run("convert", tmp_path / "readings.txt").lines == ["手紙", "", "手紙", "手紙"]
    assert run("convert", stdin=content).lines == ["手紙", "", "手紙", "手紙"]


def test_the_best_are_distinct_and_tab_separated(run):
    [line] = run("convert", "--best", 3, stdin="かんじ".encode()).lines
    assert len(set(line.split("\t"))) == 3
    assert [line.split("\t")[0]] == run("convert", stdin="かんじ".encode()).lines


def test_spoken(run):
    assert run("convert", "--spoken", stdin="がつこうえいく".encode()).lines == ["学校へ行く"]


def test_bad_input(run, say, tmp_path):
    assert run("convert", tmp_path / "missing.txt").is_refusal("missing.txt")
    assert run("convert", say("て")).is_refusal("Save it as UTF-8")
