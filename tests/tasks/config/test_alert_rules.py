import re

import pytest

from tasks.config.alert_rules import Rule
from tasks.config.settings import read_settings
from tests.test_installation import PROJECT

START = '[[alerts]]\nname = "Wards full"\nsource = "mytown"\ntarget = "admissions"\n'


def rules_in(home, config):
    home.root.mkdir(exist_ok=True)
    home.config.write_text(config, encoding="utf-8")
    return read_settings(home).alerts


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("above = 120", ((), "number", 120, 0.5)),
        ('above = 0\nregion = "01"\nchance = 1', (("01",), "number", 0, 1)),
        ('above_per_100k = 0.5\nregion = ["A", "B"]', (("A", "B"), "per_100k", 0.5, 0.5)),
        ('above = "usual"\nchance = 0.8', ((), "usual", None, 0.8)),
        ('signal = true\nregion = "A"', (("A",), "signal", None, None)),
        ("signal = false\nabove = 1", ((), "number", 1, 0.5)),
    ],
)
def test_a_rule_is_read(home, lines, expected):
    assert rules_in(home, START + lines) == (Rule("Wards full", "mytown", "admissions", *expected),)


@pytest.mark.parametrize(
    ("config", "remedy"),
    [
        (START + "abvoe = 120", "Did you mean 'above'"),
        (START, "exactly one of"),
        (START + "above = 1\nabove_per_100k = 2", "exactly one of"),
        (START + 'above = "120"', "without quotes"),
        (START + 'above = "normal"', 'or "usual"'),
        (START + 'above_per_100k = "usual"', "must be a number"),
        *((START + f"above = {bad}", "from 0 up") for bad in ("-1", "nan", "inf", "true")),
        *((START + f"above = 1\nchance = {bad}", "0.8 for 80%") for bad in ("50", "0", '"high"', "nan")),
        *((START + f"above = 1\nregion = {bad}", "in quotes") for bad in ("1001", "[]", '""')),
        (START + 'above = 1\nwebhook = "json://127.0.0.1"', "Move it above"),
        (START.replace('name = "Wards full"', "") + "above = 1", "needs a name"),
        (START.replace('"mytown"', '["a"]') + "above = 1", "needs a source"),
        (START.replace("[[alerts]]", "[alerts]") + "above = 1", "double brackets"),
        (f"{START}above = 1\n{START}above = 2", "Rename one"),
        (f"{START}above = 1\n{START.replace('admissions', '*')}above = 2", "Rename one"),
        (f"{START.replace('admissions', '*')}above = 1\n{START}above = 2", "Rename one"),
        (START + "signal = true\nabove = 1", "exactly one of"),
        (START + "signal = false", "exactly one of"),
        (START + 'signal = "true"', "without quotes"),
        (START + "signal = true\nchance = 0.8", "chance has no meaning with signal"),
    ],
)
def test_a_faulty_rule_keeps_its_remedy_and_spoils_no_other_setting(home, config, remedy):
    assert remedy in rules_in(home, f"workers = 3\n{config}")[-1].problem
    assert read_settings(home).workers == 3


def test_the_rules_in_the_manual_are_sound(home):
    configs = re.findall(r"^```toml\n(.*?)^```", (PROJECT / "docs/alerts.md").read_text(encoding="utf-8"), re.M | re.S)
    rules = [rule for config in configs for rule in rules_in(home, config)]
    assert {(rule.basis, rule.problem) for rule in rules} == {
        (basis, None) for basis in ("number", "per_100k", "usual", "signal")
    }
