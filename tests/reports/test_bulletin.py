"""Reads bulletins as a director would, and holds their figures to the views."""

import email
import email.policy
import re
import shutil
from datetime import date, timedelta
from io import BytesIO

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

from flows import jobs
from flows.cli import main
from reports import wording
from tasks.errors import CasecastError
from tasks.home import Home
from tests import homes
from tests.homes import rows, value
from tests.loopback import Mailbox
from tests.reports.reader import number

pytestmark = pytest.mark.long

STATES = {"DE-BY": "Bayern", "DE-BE": "Berlin", "DE-HE": "Hessen", "DE-SN": "Sachsen"}
WEEKS = pd.date_range("2016-08-07", "2021-01-24", freq="W-SUN")
ALERT = '[[alerts]]\nname = "High #1 *now*"\nsource = "flu"\ntarget = "cases"\nabove = 500\n'
NAMES = ("東京", "Київ", "القاهرة", "ไทย", "दिल्ली", '#panic("x")', "*a* _b_ $c$ <i>", "</strong>&amp;", "\\ // `d` @e")


def _states(weeks=WEEKS):
    """Generated winters, of which the last is under way."""
    wave = 8 + 300 / np.cosh(((WEEKS.day_of_year + 182) % 365 - 222) / 25)
    parts = [
        pd.DataFrame({"week_ending": WEEKS.date, "location": code, "location_name": name}).assign(
            new_cases=np.random.default_rng(size).poisson(size * wave), population=1_000_000 * (6 - size)
        )
        for size, (code, name) in enumerate(STATES.items(), start=1)
    ]
    table = pd.concat(parts)
    nation = table.groupby("week_ending", as_index=False)[["new_cases", "population"]].sum()
    table = pd.concat([table, nation.assign(location="DE", location_name="Germany")])
    return table[table.week_ending <= weeks[-1].date()]


def _refresh(home, table, source="flu"):
    file = homes.save(table, home.root / "inbox.csv")
    return jobs.refresh(home, [source], [file], max(table.week_ending) + timedelta(1), replay_weeks=2)


def _configure(home, bulletin):
    config = f"models = {list(homes.QUICK_MODELS)}\n[sources.flu]\nurl = 'inbox.csv'\nbulletin = {bulletin}\n{ALERT}"
    home.config.write_text(config, encoding="utf-8")


@pytest.fixture(scope="module")
def flu(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("flu"))
    _configure(home, "true")
    for weeks in (WEEKS[:-1], WEEKS):
        _refresh(home, _states(weeks))
    return home


@pytest.fixture
def own_flu(flu, home):
    shutil.copytree(flu.root, home.root, symlinks=True)
    return home


def pages_of(pdf):
    pages = PdfReader(BytesIO(pdf)).pages
    assert len(pages) == 2
    texts = [" ".join(page.extract_text().split()) for page in pages]
    assert not re.search(r"[a-z\d]\.[A-Z]", " ".join(texts)), "two sentences have run together"
    return texts


def bulletin(home, source, *flags):
    out = home.root / "handed over" / "bulletin.pdf"
    assert main(["bulletin", "--home", str(home.root), "--source", source, "--out", str(out), *flags]) == 0
    return out.read_bytes()


def figures(pattern, text):
    found = re.search(pattern.replace("N", r"([\d,.]*\d)"), text)
    assert found, f"{pattern!r} is not in {text!r}"
    return [number(each) for each in found.groups()]


def rounded(*exact):
    """To two significant digits."""
    return pytest.approx(list(exact), rel=0.05, abs=0.5)


def forecast(home, region):
    where = f"model = 'ensemble' AND horizon = 2 AND region = '{region}'"
    return rows(home, f"SELECT median, lower_95, upper_95 FROM latest_forecasts WHERE {where}")[0]


def test_its_figures_are_the_views(flu):
    first, second = pages_of(bulletin(flu, "flu"))
    newest = dict(rows(flu, "SELECT region, value FROM observations WHERE date = '2021-01-24'"))
    assert "Data to 24 Jan 2021 Germany" in first and "These counts are out of date" in first
    assert figures("There were N cases in the week to 24 Jan 2021", first) == [newest["DE"]]
    ahead = figures("week to 7 Feb, the forecast is about N, and very likely between N and N", first)
    assert ahead == rounded(*forecast(flu, "DE"))
    level = value(flu, "SELECT level FROM intensity WHERE region = 'DE' AND date = '2021-01-24'")
    assert f"Intensity is {level}." in first
    to_come = "SELECT sum(chance) FROM peak_chances WHERE region = 'DE' AND origin = '2021-01-24' AND date > origin"
    assert f"probably still to come ({wording.chance(value(flu, to_come))})" in first
    assert "2020/21" in first and "2019/20" in first

    raised = {region for (region,) in rows(flu, "SELECT region FROM alerts WHERE raised AND origin = '2021-01-24'")}
    assert "DE" in raised and "DE-SN" in raised and "DE-BY" not in raised
    where = re.search(r"Alert “High #1 \*now\*” is raised overall, and in (.*?)\.", first)[1]
    assert {code for code, name in STATES.items() if name in where} == raised - {"DE"}

    for size, (code, name) in enumerate(STATES.items(), start=1):
        mark = " !" if code in raised else ""
        count, per_head, *ahead = figures(rf"{name}{mark} N N (?:[^(]*? )N \(N–N\)", second)
        assert count == newest[code] and [per_head] == rounded(count / (6 - size) / 10)
        assert ahead == rounded(*forecast(flu, code))
    assert "Cases per 100,000 people in the week to 24 Jan 2021" in second and "Natural Earth" in second

    live = "FROM scores WHERE kind = 'live' AND model = 'ensemble' AND horizon = 1"
    *then, actual = rows(flu, f"SELECT median, lower_95, upper_95, actual {live} AND region = 'DE'")[0]
    assert figures(r"the forecast made one week before was N \(95% range N to N\)", second) == rounded(*then)
    assert figures("The outcome is N", second) == [actual]
    held = value(flu, f"SELECT count(*) {live} AND region <> 'DE' AND in_95")
    assert figures("The range held in N of N regions", second) == [held, 4]


def test_a_region_gets_its_own_figures_and_no_others(flu):
    pdf = bulletin(flu, "flu", "--region", "bayern", "--paper", "letter")
    first, second = pages_of(pdf)
    assert list(PdfReader(BytesIO(pdf)).pages[0].mediabox) == [0, 0, 612, 792]
    assert figures("the forecast is about N, and very likely between N and N", first) == rounded(
        *forecast(flu, "DE-BY")
    )
    assert "No alert is raised" in first and "Sachsen" not in first + second
    for day, count in rows(flu, "SELECT date, value FROM observations WHERE region = 'DE-BY' AND date > '2021-01-01'"):
        assert figures(f"{day.day} Jan 2021 N", second.partition("week by week")[2]) == [count]


@pytest.mark.usefixtures("no_pages", "no_validation", "no_replay")
def test_regions_without_a_nation_are_added_up_by_their_paths_and_a_late_one_is_left_out(home):
    table = _states().query("location != 'DE'")
    home.root.mkdir()
    _configure(home, "false")
    _refresh(home, table[(table.location != "DE-SN") | (table.week_ending < date(2021, 1, 24))])
    first, second = pages_of(bulletin(home, "flu"))
    sums = "SELECT sum(value) FROM observations WHERE region <> 'DE-SN' GROUP BY date ORDER BY date DESC LIMIT 2"
    said = figures("The 3 of 4 regions that are up to date reported N cases in the week to 24 Jan 2021, after N", first)
    assert said == [each for (each,) in rows(home, sums)]
    paths = "SELECT sum(value) AS total FROM forecast_paths WHERE region <> 'DE-SN' AND horizon = 2 GROUP BY path"
    exact = value(home, f"SELECT quantile_cont(total, [0.5, 0.025, 0.975]) FROM ({paths})")
    assert figures("the forecast is about N, and very likely between N and N", first) == rounded(*exact)
    assert re.search(r"Sachsen ! [\d,]+ †", second)


@pytest.mark.usefixtures("no_pages", "no_validation")
def test_names_stay_text_in_any_script_and_a_letter_without_a_font_is_an_error(home, capsys):
    homes.load(home, homes.epidemic(NAMES, 60))
    first, second = pages_of(bulletin(home, "towns", "--title", "= #title"))
    assert "= #title" in first
    # A PDF holds these two scripts in the order of their glyphs.
    assert all(name in second for name in NAMES if name not in ("القاهرة", "दिल्ली"))
    assert set("القاهرة" + "दिल्ली") <= set(second)
    assert "</strong>&amp;" in pages_of(bulletin(home, "towns", "--region", "</strong>&amp;"))[0]
    out = home.root / "refused.pdf"
    assert (
        main(["bulletin", "--home", str(home.root), "--source", "towns", "--out", str(out), "--title", "\u0378"]) == 1
    )
    assert "No font on this machine" in capsys.readouterr().err and not out.exists()


@pytest.mark.usefixtures("no_pages", "no_validation")
def test_of_many_rare_diseases_the_outbreak_comes_first(home):
    diseases = [f"disease_{index}_{'with_a_long_name_' * 3}" for index in range(24)]
    table = pd.MultiIndex.from_product([WEEKS[-60:].date, ["Ashby", "Bray"], diseases]).to_frame(
        index=False, name=["date", "region", "disease"]
    )
    table["cases"] = np.random.default_rng(0).poisson(0.3, len(table))
    table.loc[
        (table.date == date(2021, 1, 24)) & (table.region == "Bray") & (table.disease == diseases[17]), "cases"
    ] = 9
    homes.load(home, table, options={"columns": {"target": "disease"}, "counts": "new"})
    first, second = pages_of(bulletin(home, "towns"))
    assert first.partition("Key messages ")[2].startswith("Disease 17 ")
    signal = rows(home, "SELECT observed, expected FROM signals WHERE leads AND is_latest ORDER BY p_value")[0]
    assert figures(r"Alerts and signals ! Disease 17 [^:]*: N in [^,]*, against N expected", first) == rounded(*signal)
    [left_out] = figures("And N more", second)
    assert len(re.findall(r"Disease \d+ ", second.partition(" And ")[0])) + left_out == 24


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--source", "flue"), "Did you mean 'flu'?"),
        (("--source", "flu", "--region", "Bayer"), "Did you mean 'Bayern'"),
    ],
)
def test_an_unknown_name_is_an_error(flu, tmp_path, capsys, flags, words):
    assert main(["bulletin", "--home", str(flu.root), "--out", str(tmp_path / "b.pdf"), *flags]) == 1
    assert words in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_the_config_keeps_it_in_the_report_and_mails_each_change_once(own_flu, monkeypatch):
    link = re.search(r'href="([^"]*\.pdf)"', (own_flu.reports / "index.html").read_text(encoding="utf-8"))[1]
    assert pages_of((own_flu.reports / link).read_bytes()) == pages_of(bulletin(own_flu, "flu"))
    monkeypatch.setenv("DIRECTOR", "a-secret")
    with Mailbox() as mailbox:
        mail = f'mail = "{mailbox.address("${DIRECTOR}")}"'
        _configure(own_flu, f"{{ {mail} }}")
        mailbox.refuses = True
        with pytest.raises(CasecastError, match="The bulletin of flu was not sent") as failure:
            _refresh(own_flu, _states())
        assert "a-secret" not in str(failure.value)
        mailbox.refuses = False
        assert "Sent the bulletin of flu." in _refresh(own_flu, _states())
        assert "Sent" not in _refresh(own_flu, _states())
        _configure(own_flu, f'{{ region = "Berlin", {mail} }}')
        _refresh(own_flu, _states())
    mails = [email.message_from_bytes(each, policy=email.policy.default) for each in mailbox.received]
    subjects = [f"Weekly bulletin: {place}. Data to 24 Jan 2021" for place in ("Germany", "Berlin")]
    assert [each["Subject"] for each in mails] == subjects and "a-secret@" in mails[1]["To"]
    [attached] = mails[1].iter_attachments()
    assert attached.get_filename() == "bulletin-flu-2021-01-24.pdf"
    assert attached.get_content() == (own_flu.reports / link).read_bytes()


@pytest.mark.parametrize(
    ("key", "words"),
    [('{ region = "Nowhere" }', "There is no region 'Nowhere'"), ("{ mail = true }", "no webhook to go to")],
)
def test_a_bulletin_that_fails_fails_the_run_once_the_rest_is_published(own_flu, key, words):
    _configure(own_flu, key)
    runs = value(own_flu, "SELECT count(*) FROM runs")
    with pytest.raises(CasecastError, match=words):
        _refresh(own_flu, _states())
    assert value(own_flu, "SELECT count(*) FROM runs") == runs + 1


@pytest.mark.parametrize("key", ['"yes"', '{ paper = "a3" }', "{ regoin = 'x' }", '{ mail = "https://chat.example" }'])
def test_a_wrong_key_is_refused(home, key):
    home.root.mkdir()
    _configure(home, key)
    with pytest.raises(CasecastError, match=r"sources\.flu\.bulletin"):
        jobs.refresh(home)


def _odd_table(case):
    table = homes.epidemic(days=70).drop(columns=["new_deaths"])
    nation = table.groupby("date", as_index=False).sum().assign(region="Land")
    return {
        "a nation with more": pd.concat([table, nation.assign(new_cases=(1.07 * nation.new_cases).round())]),
        "three days": table[table.date < homes.FIRST_DAY + timedelta(3)],
        "only zeros": table.assign(new_cases=0),
        "quarterly": homes.epidemic(days=720).iloc[::90],
        "one has stopped": table[(table.region == "North") | (table.date < homes.FIRST_DAY + timedelta(30))],
        "below zero": table.assign(new_cases=-table.new_cases / 10).rename(columns={"new_cases": "value"}),
    }[case]


@pytest.mark.usefixtures("no_pages", "no_validation")
@pytest.mark.parametrize(
    ("case", "region", "words"),
    [
        ("a nation with more", None, "Now. Land reported"),
        ("three days", None, "less than a whole week of counts"),
        ("only zeros", None, "All regions together reported none"),
        ("quarterly", None, "less often than weekly"),
        ("one has stopped", None, "North, the only region that is up to date, reported"),
        ("one has stopped", "South", "Nothing has been reported since"),
        ("below zero", None, "whose figures follow"),
    ],
)
def test_odd_data_still_give_two_true_pages(home, case, region, words):
    homes.load(home, _odd_table(case), options={"counts": "level" if case == "below zero" else "new"})
    assert words in pages_of(bulletin(home, "towns", *(("--region", region) if region else ())))[0]
