"""Each kind of mess gives the clean file's result, or a message that names the place and the cause."""

import re

import pytest

from solver import InputError
from tests.sheets.support import rezipped
from tests.support.importing import SCHOOLS as SCHOOL_ROWS
from tests.support.importing import messy_workbook, workbook
from transfer_planner.sheets import grid, values
from transfer_planner.sheets.demand import DEMAND, read_demand
from transfer_planner.sheets.files import read_grids
from transfer_planner.sheets.layout import Choices
from transfer_planner.sheets.names import SchoolNames
from transfer_planner.sheets.reading import Reading
from transfer_planner.sheets.schools import SCHOOLS, read_schools

CLEAN = """School,Lat,Long,Bell
Peña Elementary,36.2,-94.1,8:00
Lee Elementary,36.18,-94.12,8:05
Oak,36.1,-94.2,8:00
"""
TIMES = {"ready": "07:40", "start": "08:00"}


def read(content, shape, *more):
    return Reading(read_grids(content.encode() if isinstance(content, str) else content), shape, *more)


def schools(content):
    reading = read(content, SCHOOLS)
    found = read_schools(reading, TIMES)
    assert not reading.report.problems
    return found


def demand(content, choices=None):
    reading = read(content, DEMAND, schools(CLEAN), choices)
    rows = {(row["from"][:3], row["to"][:3]): row["students"] for row in read_demand(reading)}
    return rows, " ".join(map(str, reading.report.problems + reading.report.warnings))


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman")),
        *(CLEAN.replace(",", separator) for separator in ("\t", "|", " , ")),
        *(CLEAN.replace("\n", ending) for ending in ("\r\n", "\r", ",,\n,,,\n")),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Schools, fall\nSchool\n\n" + CLEAN + "Total,3\n\nSource: the district office\n",
        CLEAN.replace("Oak", "School,Lat,Long,Bell\nOak"),
        CLEAN.replace("36.2,-94.1", "36°12'N,94.1 W"),
    ],
)
def test_a_file_as_people_save_it_reads_like_the_clean_one(content):
    assert schools(content) == schools(CLEAN)
    assert (
        schools(content)[0]
        == {"id": "peña-elementary", "name": "Peña Elementary", "latitude": 36.2, "longitude": -94.1} | TIMES
    )


def test_nces_exports_keep_their_leading_zeros():
    edge = "051266000123|0512660|Ash|05|1 Main St|Town|AR|72764|05|05143|County|12|36.2|-94.1|x\n"
    elsi = (
        "\ufeffELSI Export\n\nNational Center for Education Statistics\n\nThis is a School table\n\n"
        "School Name,School ID - NCES Assigned [Public School] Latest available year,"
        "Latitude [Public School] 2024-25,Longitude [Public School] 2024-25,Zone\n"
        'Ash,="051266000123",36.2,-94.1,†\n\nData Source: NCES\n\n† not applicable\n'
    )
    ash = {"id": "051266000123", "name": "Ash", "latitude": 36.2, "longitude": -94.1} | TIMES
    assert schools(edge) == schools(elsi) == [ash]


def test_a_workbook_that_misstates_its_size_loses_no_rows():
    small = rezipped(
        messy_workbook(), lambda xml: re.sub(rb'<dimension ref="[^"]+"', b'<dimension ref="A1:B2"', xml)
    )
    assert [(one["ready"], one.get("hub", True)) for one in schools(small)] == [
        ("07:23", True),
        ("07:25", False),
        ("07:20", True),
        ("07:25", False),
    ]


@pytest.mark.parametrize("digits", [4, 7, 15])
def test_no_time_comes_out_a_minute_early(digits):
    for minute in range(300, 1200):
        cut_short = f"{minute / 1440:.20f}"[: digits + 2]
        assert values.clock(cut_short) == f"{minute // 60:02}:{minute % 60:02}"


def test_times_as_people_type_them():
    typed = ["7:45 AM", "745", "0745", "7.45", "7:45a", "07:44:59.999", "1899-12-30 07:45:00", "7h45"]
    assert {values.clock(cell) for cell in typed} == {"07:45"}
    assert {values.clock(cell) for cell in ("3:05", "305", "3:05 p.m.", "1505")} == {"15:05"}


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("36.1,-94.2", "-94.2,36.1", r"row 4, column B \(Lat\): .*swapped"),
        ("-94.2", "94.2", r"row 4, column C \(Long\): .*try -94.2"),
        ("36.1,-94.2", "0,0", "row 4.*not found"),
        ("36.1,-94.2", "234243,1265680", "row 4.*projected"),
        ("36.1,-94.2", "36,1,-94,2", "row 4: has more cells"),
        ("8:05", "7.5", r"row 3, column D \(Bell\).*not a time"),
        ("Oak,36.1,-94.2,8:00", "Oak", 'row 4.*empty for "Oak"'),
        ("Lat,", "Up,", "no column headed Latitude"),
    ],
)
def test_a_mistake_is_named(old, new, said):
    reading = read(CLEAN.replace(old, new), SCHOOLS)
    read_schools(reading, TIMES)
    assert re.search(said, str(reading.report.problems[0]))


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: b" \n", "is empty"),
        (lambda: b"\xd0\xcf\x11\xe0", "no password"),
        (lambda: messy_workbook()[:900], "damaged"),
        (lambda: CLEAN.replace("Lee", '"Lee').encode(), "row 3.*never closed"),
        (lambda: b"a" * (grid.MAX_BYTES + 1), "limit of 10 MB"),
        (lambda: b"a\n" * (grid.MAX_ROWS + 1), "60,000 rows"),
        (lambda: b"a," * 700, "600 columns"),
        (lambda: rezipped(workbook(A=SCHOOL_ROWS), lambda _: b" " * grid.MAX_UNZIPPED_BYTES), "unzipped"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused(make, said):
    with pytest.raises(InputError, match=said):
        read_grids(make())


@pytest.mark.parametrize(
    "content",
    [
        "From,To,# of students\nPENA ELEM.,lee,2\nOak,Lee E.S.,1\n,,3\n",
        "Fall\n,Lee,Oak,Total\nPeña,2,-,2\nOak,1,,1\nTotal,3,0,3\n",
        "Total,From/To,Lee,Oak,Remarks\n2,Peña,2,,checked\n1,Oak,1,,\n3,Total,3,0,\n",
        "From/To,Lee\nPeña,2\nOak,1\n",
        "To \\ From,Peña,Oak\nLee,2,1\n",
        "Student_Number\tZoned School\tAttending School\n"
        "1\tPena\tLee\n2\tPena\tLee\n2\tPena\tLee\n3\tOak\tLee\n4\tOak\tOak",
    ],
)
def test_every_form_of_demand_agrees(content):
    assert demand(content)[0] == {("peñ", "lee"): 2, ("oak", "lee"): 1}


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("From,To,Students\nOak,Lea,2", "did you mean|not one of the schools"),
        ("From,To,Students\nOak,Lee,1.234", "thousands or a fraction"),
        ("From,To,Students,Wheelchairs\nOak,Lee,1,2", r"\(Wheelchairs\).*more than the row's children"),
        ("From,To,Heads\nOak,Lee,12", r"column C \(Heads\): may hold counts"),
        (",Lee,Oak,Total\nOak,2,,5", "total of 5, but the cells add up to 2"),
        (workbook(A=[["From/To", "Lee", "Oak"], ["Oak", "=1+1"]]), "formula with no saved result"),
    ],
)
def test_doubtful_demand_is_named(content, said):
    assert re.search(said, demand(content)[1])


@pytest.mark.parametrize(
    ("content", "chairs"),
    [
        ("From,To,Students,Wheelchair students\nOak,Lee,3,2\nLee,Oak,1,", [2, None]),
        ("From,To,Number of wheelchairs,Students\nOak,Lee,0,3", [0]),
        ("Id,From,To,Wheelchair\n1,Oak,Lee,Y\n2,Oak,Lee,N\n3,Oak,Lee,Y", [2]),
    ],
)
def test_wheelchairs_are_counted_and_a_blank_says_nothing(content, chairs):
    rows = read_demand(read(content, DEMAND, schools(CLEAN)))
    assert ([row.get("wheelchairs") for row in rows], rows[0]["students"]) == (chairs, 3)


def test_the_user_says_which_column_is_which_but_cannot_choose_a_password():
    roster = "sourcedId,password,Area,orgSourcedIds\n1,hunter2,Oak,Lee\n"
    assert demand(roster, Choices(columns={"from": "Area"}))[0] == {("oak", "lee"): 1}
    with pytest.raises(InputError, match="no column"):
        demand(roster, Choices(columns={"from": "B"}))


def test_a_name_matches_only_when_it_is_certain():
    names = SchoolNames({"007": "Lee Elementary", "8": "Lee Middle School", "9": "St. Mary's"})
    found = [names.find(text) for text in ("LEE EL", "Lee M.S.", "saint marys elem", "7", "Lee", "Lee High")]
    assert found == ["007", "8", "9", "007", None, None]
