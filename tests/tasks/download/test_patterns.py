import pytest

from tasks.errors import DownloadError

FILES = (
    *("w1.xlsx", "w2.xlsx", "w[1].xlsx", "report [final] 1.csv", "old/w0.xlsx", "folder.xlsx/a.txt"),
    *("~$w1.xlsx", ".w3.xlsx", ".snapshot/w1.xlsx", "w4.xlsx.part"),
)


@pytest.fixture(autouse=True)
def inbox(tmp_path):
    for name in FILES:
        (path := tmp_path / "in [box]" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(name, encoding="utf-8")


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("*.xlsx", ["w1.xlsx", "w2.xlsx", "w[1].xlsx"]),
        ("w?.*", ["w1.xlsx", "w2.xlsx"]),
        ("**/w?.xlsx", ["w0.xlsx", "w1.xlsx", "w2.xlsx"]),
        ("w[2-9].xlsx", ["w2.xlsx"]),
        ("w[1].xlsx", ["w[1].xlsx"]),
        ("report [final] *.csv", ["report [final] 1.csv"]),
    ],
)
def test_a_pattern_gives_every_file_that_matches_but_clutter(get, tmp_path, pattern, names):
    for start in ("", f"{tmp_path}/"):
        assert [file.raw.name for file in get(f"{start}in [box]/{pattern}").files] == names


@pytest.mark.parametrize("pattern", ["in [box]/*.ods", "in [box]/~$*", "elsewhere/*.xlsx"])
def test_a_pattern_without_a_match_is_an_error(get, pattern):
    with pytest.raises(DownloadError, match="No file matches"):
        get(pattern)
