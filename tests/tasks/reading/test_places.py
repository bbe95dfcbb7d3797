import pytest

from tasks.config.read_options import ReadOptions
from tasks.reading.own_data import read_own_data
from tasks.release import RawFile


@pytest.mark.parametrize(("other", "is_named"), [("North.", True), ("Nórth", True), ("South", False)])
def test_regions_that_look_alike_stay_apart_and_are_named(tmp_path, other, is_named):
    path = tmp_path / "cases.csv"
    lines = [f"2021-01-0{day},{other if day == 1 else 'North'},{day}" for day in range(1, 6)]
    path.write_text("\n".join(["date,region,new_cases", *lines, ""]), encoding="utf-8")
    [release] = read_own_data([RawFile(path, path.name)], ReadOptions(), "own")
    assert set(release.regions.region) == {"North", other}
    assert any("look alike" in note and other in note for note in release.notes) == is_named
