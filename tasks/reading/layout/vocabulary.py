"""The usual words of headers, in lower case and without accents."""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


TARGETS = {
    "cases": _words(
        "cases case confirmed infections infected positive positives falle faelle fall fallzahl fallzahlen "
        "infektionen infizierte bestatigte casos confirmados contagios positivos cas confirmes casi positivi "
        "gevallen besmettingen przypadki"
    ),
    "deaths": _words(
        "deaths death deceased dead died killed fatalities todesfalle todesfaelle todesfall tote verstorbene "
        "verstorben muertes muertos fallecidos defunciones obitos mortes deces morts decessi deceduti morti overleden "
        "zgony"
    ),
    "recoveries": _words(
        "recovered recoveries recovery cured genesene genesen recuperados gueris guerisons guariti hersteld"
    ),
    "vaccinations": _words("vaccinations vaccinated geimpfte vacunados vaccines vaccinati"),
}
# Each of these is a target under its own name.
OTHER_TARGETS = _words(
    "admissions hospitalizations hospitalisations visits consultations notifications influenza flu ili sari rsv "
    "measles mumps rubella pertussis dengue malaria cholera mpox ebola norovirus tuberculosis zika chikungunya"
)
KINDS = {
    "new": _words(
        "new daily weekly incident inc increase neu neue nuevos nuevas diarios novos novas nouveaux nouvelles nuovi "
        "nieuwe nowe"
    ),
    "cumulative": _words(
        "cumulative cumulated cum cumul accumulated running kumuliert kumulierte kumulativ acumulado acumulados "
        "acumuladas cumule cumules cumulatief"
    ),
    "total": _words("total totals tot sum summe gesamt insgesamt totale totales totali totaal totaux"),
}
COUNT_WORDS = _words(
    "count counts value values number numbers num n anzahl wert valor valeur nombre numero aantal y conteo cantidad "
    "quantidade"
)
FILLERS = _words(
    "of the no de di der reported covid covid19 19 corona coronavirus sars cov 2 lab all people persons today affected"
)
RATES = _words(
    "% rate rates per percent percentage pct prop ratio share proportion 100k inc100 inc100k incidence inzidenz "
    "incidencia incidenza prevalence positivity cfr tasa taxa tasso taux quote anteil prozent porcentaje"
)
DERIVED = RATES | _words(
    "avg average mean median smoothed rolling ma7 7d 7day 14d 14day 7days mittelwert durchschnitt promedio moyenne "
    "growth change density"
)
LEVELS = _words("active current currently aktive aktiv activos actifs occupied occupancy beds census belegt")
NOT_EVENTS = LEVELS | _words(
    "tests test tested testing negative negatives neg pending migrated male males female females men women doses "
    "specimens specimen spec samples providers rainfall rain precipitation temperature temp humidity nivel"
)
BOUNDS = _words("low lower up upper high min max lb ub lcl ucl")
# Cases under one of these words are some of the cases only.
PARTS = _words("imported local probable suspected severe children fatal travel")
# In a header that sums the other columns, one of these shows that it is no place.
SUM_WORDS = _words("samlet samlede antal antall totalt alt yhteensa ogolem osszesen ukupno celkovy jumlah")
# Headers with these words are not places, whatever they count.
CLINICAL = _words("hospitalized hospitalised icu intensive ventilated patients admitted suspected probable severe ill")
CARE = _words("hospitalized hospitalised hospital hosp icu intensive ventilated patients ward")
NOT_COUNTS = _words("year month day week weekday jahr monat index unnamed objectid")

LATITUDES = _words("lat latitude")
LONGITUDES = _words("lon long lng longitude")

# From coarse to fine. The last names no size, so it is taken for the finest.
PLACE_LEVELS = (
    _words("continent who world"),
    _words("country countries nation pais pays land staat territories adm0"),
    _words("state states bundesland estado canton kanton prefecture territory oblast admin1 adm1"),
    _words("region regions regione regiao regio"),
    _words("province provincia provincie"),
    _words("county district kreis landkreis bezirk department departement departamento distrito parish admin2 adm2"),
    _words("municipality city town village gemeinde stadt municipio comuna commune comune gemeente ciudad ville adm3"),
    _words("borough ward neighbourhood neighborhood zip zipcode postcode plz facility hospital school"),
    _words("location area place locality jurisdiction geography geo entity site ort gebiet lugar lieu zone"),
)
ANY_SIZE = PLACE_LEVELS[3] | PLACE_LEVELS[-1] | _words("department departement departamento")
CODE_WORDS = _words("code id fips iso iso2 iso3 ags nuts key abbreviation cod codigo codice")
NAME_WORDS = _words("name nom nombre nome naam label denominazione")
GROUP_WORDS = _words(
    "age ages agegroup sex gender race ethnicity variant altersgruppe alter geschlecht edad sexo sexe eta sesso"
)
POPULATION_WORDS = _words(
    "population pop inhabitants residents einwohner einwohnerzahl bevolkerung poblacion habitantes populacao habitants"
)
TARGET_COLUMN_WORDS = _words("target indicator metric measure variable outcome disease pathogen signal krankheit")
# These say what is counted wherever they tell rows apart.
DISEASE_WORDS = _words(
    "disease diseases pathogen virus condition illness diagnosis syndrome organism infection krankheit erreger maladie "
    "pathologie enfermedad evento doenca agravo malattia ziekte sykdom sygdom diagnostico diagnose dx icd icd10"
)
# How the names of diseases begin. Most are alike in every language that is written in these letters.
DISEASE_NAME = re.compile(
    r"\b(dengue|[ck]h?olera|malari|paludism|measles|masern|sarampi?o|rougeole|morbill|mumps|parotid|rube[ol]l"
    r"|pertuss|keuchhusten|coqueluche|influen[sz]a|gripp?e\b|flu\b|rsv|covid|sars|h?epatit|tuber[ck]ul|meningit"
    r"|salmonel|[ck]ampylob|shigel|typho|tifoid|leptospir|zika|chi[ck]ungun|ebola|mpox|varicel|chickenpox|s[yi](ph|f)ilis"
    r"|gonorr|[ck]h?lamyd|hiv\b|diarr|p?neumon|di(ph|f)th?eri|legionel|listeri|(noro|rota|adeno|rhino)vir)"
)
# Labels under these headers are parts of one count.
PART_WORDS = _words(
    "lab labs laboratory labor laboratorio source status classification class outcome result setting sector unit "
    "clinic practice provider sender reporter imported origin method test shift batch"
)
SAMPLE_WORDS = _words("n num number numbers anzahl nombre numero aantal cantidad quantidade")  # of anything at all
SEASON_WORDS = _words("season seasons saison temporada stagione seizoen sesong saeson sezon")
INDICATOR_WORDS = _words("indicador indicateur indicatore indikator")
AS_OF_HEADERS = frozenset(
    {
        "as of",
        "asof",
        "as of date",
        "data as of",
        "issue",
        "issue date",
        "version",
        "vintage",
        "release",
        "release date",
    }
)
WEEK_WORDS = _words(
    "week wk woche meldewoche kw kalenderwoche semana semaine settimana epiweek isoweek yearweek mmwrweek uke uge vecka"
)
MMWR_WORDS = _words("mmwr mmwrweek epi epiweek epidemiological epidemiologica")
WEEK_START_WORDS = _words("start starting beginning begin commencing of from beginn wochenbeginn inicio debut")
WEEK_END_WORDS = _words("end ending ended weekending to ende fin")
YEAR_WORDS = _words("year yr jahr meldejahr ano anio annee anno jaar isoyear epiyear mmwryear")
MONTH_WORDS = _words("month monat meldemonat mes mois mese maand yearmonth bulan")
DAY_WORDS = _words("day tag dia jour giorno dag")
