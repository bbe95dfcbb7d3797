from types import SimpleNamespace

from tasks.running import progress


def test_a_slow_start_is_not_taken_for_the_pace(monkeypatch, capsys):
    clock = iter([0, *range(60, 200, 4)])
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=clock.__next__))
    assert list(progress.counted(range(7), "origin", 7)) == list(range(7))
    assert capsys.readouterr().err.splitlines() == ["origin 1 of 7 done", "origin 5 of 7 done, about 8 s left"]
