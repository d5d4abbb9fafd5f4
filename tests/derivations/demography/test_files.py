"""Small tables of our own, in the publishers' layouts."""

import io
from fractions import Fraction
from math import exp

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from derivations import BadInput, life_table, sharing
from derivations.demography.files.reading import records_of

PLAIN = "age,qx\n0,0.1\n1,0.25\n2,0.5\n3,1\n"
QX = (0.1, 0.25, 0.5, 1)
HMD = """Ruritania, Life tables (period 1x1), Females\tLast modified: 01 Jan 2020;  Protocol: v6 (2017)

  Year   Age      mx      qx    ax     lx    dx    Lx    Tx    ex
  1914     0       .       .     .      .     .     .     .     .
  1914     1       .       .     .      .     .     .     .     .
  2005     0  0.1053  0.1000  0.50   1000   100   950  2413  2.41
  2005     1  0.2857  0.2500  0.50    900   225   788  1463  1.63
  2005     2  0.6667  0.5000  0.50    675   338   506   675  1.00
  2005    3+  2.0000  1.0000  0.50    338   338   169   169  0.50
"""
GERMAN = """Tabelle: 1;;;;;;;;
Sterbetafel;;;;;;;;
;männlich;;;;weiblich;;;
;Sterbewahrscheinlichkeit [q(x)];;Überlebende [l(x)];;Sterbewahrscheinlichkeit [q(x)];;Überlebende [l(x)];
;Ziffer;Ziffer;Anzahl;Anzahl;Ziffer;Ziffer;Anzahl;Anzahl
2021/23;;;;;;;;
0 Jahre;0,2;e;100.000;e;0,1;e;100.000;e
1 Jahr;0,3;e;80.000;e;0,25;e;90.000;e
2 Jahre;0,6;e;56.000;e;0,5;e;67.500;e
3 Jahre;1;e;22.400;e;1;e;33.750;e
"Eine Fußnote
über zwei Zeilen"
"""
SSA = """Life table functions in the 2020 report
Females
,,,,,o,,..
Year,x,q(x),l(x),L(x),e(x),M(x),a(x)
""" + "".join(f"2005,{age},{q},9,9,9,43800,9\n" for age, q in enumerate(QX))
EUROSTAT = "indic_de,sex,age,geo\\time\t2006 \t2005 \n" + "".join(
    f"PROBDEATH,F,{age},RU\t: \t{q} e\n"
    for age, q in zip(("Y1", "Y2", "Y3", "Y_LT1"), (*QX[1:], QX[0]), strict=True)
)


def xtbml(*tables, kind="Annuitant Mortality"):
    head = f"<ContentType>{kind}</ContentType><TableName>Made up, Female</TableName>"
    body = "".join(
        "<Table><MetaData>"
        + "".join(f'<AxisDef id="{own}"/>' for own in axes)
        + f"</MetaData><Values>{values}</Values></Table>"
        for axes, values in tables
    )
    return f'<?xml version="1.0" encoding="utf-8"?><XTbML>{head}{body}</XTbML>'


ULTIMATE = (["Age"], "<Axis>" + "".join(f'<Y t="{age}">{q}</Y>' for age, q in enumerate(QX)) + "</Axis>")
SELECT = (["Age", "Duration"], '<Axis t="1"><Axis><Y t="1">0.01</Y><Y t="2"/></Axis></Axis>')
SAME = {
    "plain": PLAIN,
    "semicolons and decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": 'age,qx\n0,"0,1"\n1,"0,25"\n2,"0,5"\n3,1\n',
    "tabs and CRLF": PLAIN.replace(",", "\t").replace("\n", "\r\n"),
    "spaces": PLAIN.replace(",", "   "),
    "titles and blank rows": "A table, made up\n\nDraft,,\n"
    + PLAIN.replace("\n", "\n\n,\n")
    + "Source: none\n",
    "capitals": PLAIN.upper(),
    "other headings": PLAIN.replace("age,qx", "Age (x),Probability of dying"),
    "per thousand": "Alter;1000 qx\n0;100\n1;250\n2;500\n3;1000\n",
    "percent": "x,q\n0,10%\n1,25%\n2,50%\n3,100%\n",
    "survivors": 'age,lx\n0,"100,000"\n1,"90,000"\n2,"67,500"\n3,"33,750"\n4,0\n',
    "years lived come first": "age,Lx,lx\n0,950,1000\n1,788,900\n2,506,675\n3,169,337.5\n4,0,0\n",
    "in another order": "qx,note,age\n1,a,3\n0.5,b,2\n0.25,c,1\n0.1,d,0\n",
    "years across": '"Alter","2004","2005"\n0,0.2,1e-01\n1,0.3,0.25\n2,1,0.5\n3,NA,1\n',
    "sexes across": "age,qx_m,qx_f\n" + "".join(f"{age},1,{q}\n" for age, q in enumerate(QX)),
    "merged cells": "sex,age,qx\nmale,0,1\nfemale,0,0.1\n,1,0.25\n,2,0.5\n,3,1\n",
    "one table under another": f"Males\nage,qx\n0,1\nFemales\n{PLAIN}",
    "sexes above the middle": ",,Male,,Female\nage,qx,ex,qx,ex\n"
    + "".join(f"{x},1,9,{q},9\n" for x, q in enumerate(QX)),
    "ages in the upper row": "Age,Males,,Females,\n,qx,ex,qx,ex\n"
    + "".join(f"{x},1,9,{q},9\n" for x, q in enumerate(QX)),
    "each with its own ages": "Males,,,Females,\nage,qx,,age,qx\n"
    + "".join(f"{x + 20},1,,{x},{q}\n" for x, q in enumerate(QX)),
    "y for women": "x,qx,qy\n" + "".join(f"{x},1,{q}\n" for x, q in enumerate(QX)),
    "R's row numbers": "X,Age,qx\n" + "".join(f"{x + 1},{x},{q}\n" for x, q in enumerate(QX)),
    "R's unheaded ones": '"age" "qx"\n' + "".join(f'"{x + 1}" {x} {q}\n' for x, q in enumerate(QX)),
    "a standard error": "age,SE(qx),qx\n" + "".join(f"{x},0.01,{q}\n" for x, q in enumerate(QX)),
    "groups that end before their second number": "age,qx\n"
    + "".join(f"{x}-{x + 1},{q}\n" for x, q in enumerate(QX)),
    "a radix in the title": "Probability of dying\nper 100000 births\nage,male,female\n"
    + "".join(f"{x},1,{q}\n" for x, q in enumerate(QX)),
    "other years and sexes in the title": f"Isle of Man\nReleased 23 September 2021\n{PLAIN}",
    "HMD": HMD,
    "Destatis": GERMAN.replace("2021/23", "2004/06"),
    "SSA": SSA,
    "Eurostat": EUROSTAT,
    "XTbML": xtbml(SELECT, ULTIMATE),
}


@pytest.mark.parametrize("layout", SAME)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "cp850"])
def test_the_same_table_in_any_layout(saved, layout, encoding):
    table = life_table(saved(SAME[layout], encoding=encoding), year=2005, sex="female")
    assert (table.ages, table.qx, table.sex) == ((0, 1, 2, 3), QX, "female")


def test_a_workbook_with_a_sheet_for_each_year(saved):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for year, rates in ((2004, (0.5, 1)), (2005, QX)):
        sheet = book.create_sheet(str(year))
        for row in (["A title"], [], ["Age", "qx"], *enumerate(rates)):
            sheet.append(row)
    book.save(stream)
    assert life_table(saved(stream.getvalue(), "any name"), year=2005).qx == QX
    with pytest.raises(BadInput, match="damaged"):
        life_table(saved(stream.getvalue()[:2000]))


def test_what_the_file_says_of_itself(saved):
    table = life_table(saved(HMD), year=2005)
    assert (table.country, table.year, table.sex) == ("Ruritania", 2005, "female")
    assert table.published_ex == (2.41, 1.63, 1.0, 0.5)
    assert life_table(saved(GERMAN), sex="male", year="2021/23").year == "2021-2023"


def test_select_rates_run_into_the_ultimate_ones(saved):
    assert life_table(saved(xtbml(SELECT, ULTIMATE)), issue_age=1).qx == (0.01, 0.5, 1)


def test_a_constant_death_rate_gives_its_inverse(saved):
    rows = "".join(f"2005 {age} 0.2 {0.25 if age < 100 else '.'} 0.2\n" for age in range(111))
    table = life_table(
        saved(f"Ruritania, Death rates (period 1x1),\nYear Age Female Male Total\n{rows}"), sex="m"
    )
    assert table.ages[-1] == 99
    assert table.qx[65] == pytest.approx(1 - exp(-0.25))
    assert table.ex[0] == pytest.approx(4)


def test_an_abridged_table_is_close_to_the_full_one(saved, gompertz_file, gompertz_q):
    groups = [("0", 0, 1), ("1-4", 1, 4), *((f"{age} to {age + 4}", age, 5) for age in range(5, 85, 5))]
    full = life_table(gompertz_file)
    rows = "".join(f"{name},{gompertz_q(age, years)},\n" for name, age, years in groups)
    table = life_table(saved(f"age,nqx,nmx\n{rows}85+,1,{1 / full.ex[85]}\n"))
    assert table.ages[:4] == (0, 1, 5, 10)
    assert table.ex == pytest.approx([full.ex[age] for age in table.ages], abs=0.005)


def test_the_fit_recovers_a_gompertz_curve(gompertz_file):
    fit = life_table(gompertz_file).gompertz()
    assert (fit.alpha, fit.beta, fit.M) == pytest.approx((0.000025, 0.096, 85.9711), rel=1e-6)


@pytest.mark.parametrize(
    ("text", "choice", "message"),
    [
        (
            PLAIN.replace("0.25", "1.25"),
            {},
            r"table.csv:3: the probability at age 1 is 1.25, outside \[0, 1\]",
        ),
        (PLAIN.replace("0.25", "-0.25"), {}, "csv:3: .* outside"),
        (PLAIN.replace("0.25", ""), {}, "csv:3: there is a gap: the value at age 1 is missing"),
        (PLAIN.replace("0.1", "NA"), {}, "csv:2: there is a gap"),
        (PLAIN.replace("1,0.25\n", ""), {}, "csv:3: there is a gap: age 1 is missing"),
        (PLAIN.replace("0.25", "0.2.5"), {}, "csv:3: at age 1, '0.2.5' is not a number"),
        (PLAIN.replace("0.25", "0,25"), {}, "csv:3: this row has more cells"),
        (PLAIN.replace("1,0.25", "4-Jan,0.25"), {}, "csv:3: '4-Jan' is no age"),
        (PLAIN.replace("0.25", "1"), {}, "csv:3: q_x is 1 at age 1, but the table goes on"),
        (PLAIN + "2,0.5\n", {}, "csv:6: age 2 comes a second time"),
        ("age,lx\n0,100\n1,101\n", {}, "csv:3: l_x at age 1 is 101, after 100"),
        ("age,Lx\n0,99703\n1,99649\n", {}, "L_x may be the years lived"),
        ("age,qx,q(x)\n0,0.1,0.2\n", {}, "cannot tell columns 2 and 3 apart"),
        (PLAIN.replace("qx", "5qx"), {}, "says 5 years a row, but the ages go up by 1"),
        ("group,age,qx\nFemale,0,0.5\nFemale,1,1\n", {"sex": "male"}, "nothing for the sex male"),
        ("REF_DATE,age,qx\n2020,0,0.5\n2020,1,1\n", {"year": 1990}, "nothing for the year 1990"),
        ("Mortality improvement rates\nage,male\n0,0.01\n1,0.02\n", {}, "no mortality"),
        (HMD, {}, r"Choose a year \(1914, 2005\)"),
        (HMD, {"year": 1914}, "csv:4: every value in 1914 is missing"),
        (HMD, {"year": 2005, "sex": "male"}, "nothing for the sex male. Choose from: female"),
        (HMD, {"year": 2005, "country": "Denmark"}, "Choose from: Ruritania"),
        (GERMAN, {}, r"Choose a sex \(female, male\)"),
        (EUROSTAT.replace("indic_de", "unit").replace("PROBDEATH", "YR"), {}, "life expectancies alone"),
        (PLAIN.replace("qx", "population"), {}, "a population, and no mortality"),
        (xtbml(ULTIMATE, kind="Projection Scale"), {}, "no mortality, but 'Projection Scale'"),
        (xtbml(ULTIMATE)[:-9], {}, "csv:1: this XML is damaged"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><XTbML/>', {}, "DOCTYPE"),
        ("", {}, "no ages with numbers"),
    ],
)
def test_refusals_name_the_place_and_the_cause(saved, text, choice, message):
    with pytest.raises(BadInput, match=message):
        life_table(saved(text), **choice)


@given(
    st.sampled_from(sorted(SAME)),
    st.integers(0, 400),
    st.integers(0, 9),
    st.text(',;.\n"-+09xq ', max_size=4),
)
def test_a_damaged_file_is_read_or_refused(layout, place, length, text):
    sound = SAME[layout]
    try:
        records = records_of((sound[:place] + text + sound[place + length :]).encode(), "damaged")
    except BadInput as error:
        assert str(error).startswith("damaged")
    else:
        assert records.name == "damaged"


GROUPS = [f"{age}-{age + 4}" for age in range(0, 100, 5)] + ["100+"]
POPULATIONS = {
    "UN, long": "LocID,Location,Variant,Time,AgeGrp,AgeGrpStart,PopMale,PopFemale,PopTotal,\n"
    + "".join(
        f"1,{land},Medium,2020,{own},0,600.5,899.5,1500,\n" for land in ("Ruritania", "Oz") for own in GROUPS
    ),
    "UN, ages across": ',,"Total population by age group (thousands)"\n'
    + f'Index,Variant,"Region, subregion, country or area *",Year,{",".join(GROUPS)}\n'
    + f"1,Estimates,RURITANIA,2020,{','.join(['  1 500'] * 21)}\n",
    "two sexes": "Population\nyear;age;men;women\n" + "".join(f"2020;{own};500;1.000\n" for own in GROUPS),
    "HMD, with a change of territory": "Ruritania, Population size (abridged)\nYear Age Female Male Total\n"
    + "".join(f"2020{mark} {own} 1 1 {heads}\n" for mark, heads in (("-", 7), ("+", 1500)) for own in GROUPS),
}


@pytest.mark.parametrize("layout", POPULATIONS)
def test_the_same_population_in_any_layout(saved, layout):
    given = {"population": saved(POPULATIONS[layout]), "year": 2020, "country": "Ruritania"}
    assert sharing.population_size(first_age=65, last_age=69, **given).definition == 1500
    assert sharing.observed_dependency_ratio(**given).definition == Fraction(8, 9)
    assert sharing.observed_dependency_ratio(retirement_age=67, **given).definition == Fraction(38, 47)


def test_a_column_of_both_sexes_is_not_taken_for_one(saved):
    path = saved("year,age,population,males,females\n" + "".join(f"2020,{own},3,1,2\n" for own in GROUPS))
    sizes = [
        sharing.population_size(population=path, year=2020, sex=own).definition for own in (None, "male")
    ]
    assert sizes == [63, 21]
