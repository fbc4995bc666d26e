import io
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mechanisms
from mechanisms.files import formats, numerals
from verify.cli.run.options import Sources, read_agents
from verify.errors import UsageError

CLEAN = "x,y\n0.5,1.25\n-3,4\n"
POINTS = [(Fraction(1, 2), Fraction(5, 4)), (-3, 4)]


def npy(array):
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()


@pytest.fixture
def read(tmp_path):
    def saved(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    def agents(content, predictions=None, exact=True, **options):
        other = predictions and saved("predictions", predictions)
        return read_agents(Sources(saved("reports", content), other, exact=exact, **options), True)

    return agents


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        "0.5,1.25\n-3,4",
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\r\n"),
        CLEAN.encode("utf-8-sig"),
        "Länge;Höhe\n0,5;1,25\n-3;4\n",
        'x,y\n"0,5","1,25"\n-3,4\n',
        "sep=;\nx;y\n0.5;1.25\n-3;4\n",
        "\nx,y\n\n0.5,1.25\n,\n-3,4\n\n",
        "Survey of 2024\n\n" + CLEAN,
        "town,x,y\nAsh,0.5,1.25\nElm,-3,4\n",
        "Survey,\n" + CLEAN,
        "# x y\n5e-1 1.25\n−3 +4\n",
        "x,y\n1/2,5/4\n-3,4\n",
        '[[0.5, "5/4"], [-3, 4]]',
        '[{"x": 0.5, "y": 1.25}, {"y": 4, "x": -3}]',
        '{"x": [0.5, -3], "y": [1.25, 4]}',
        '{"points": [[0.5, 1.25], [-3, 4]]}',
        npy(np.array([[0.5, 1.25], [-3, 4]])),
    ],
)
def test_every_form_gives_the_clean_points(read, content):
    assert read(content).reports == POINTS
    assert read(content, exact=False).reports.tolist() == [[0.5, 1.25], [-3, 4]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("x\n1\nNaN\n", "row 3, column x: 'NaN' is not a finite number"),
        ("nan\n1\n2\n", "row 1"),
        *(
            (CLEAN.encode(name), "UTF-16.*save it as CSV in UTF-8")
            for name in ("utf-16", "utf-16-be", "utf-32")
        ),
        ("town,x\nAsh,1\nÉlan,2\n".encode("cp1252"), "line 3 is not UTF-8"),
        ("1O\n1\n2\n", "row 1"),
        ("x,y\n1,2\n\n3,\n", "row 4, column y: the cell is empty"),
        ("x,y\n1,2\n3\n4,5\n", "row 3 has 1 cells"),
        ("x,y\n1,2\n3,4,5\n", "row 3 has 3 cells"),
        ("x,y\n1,2\nx,y\n3,4\n", "row 3"),
        ("x,y\nabc,def\n3,4\n", "row 2"),
        ("name,x\nAsh,1\nElm,2\nTotal,3\n", "row 4 looks like a total"),
        ("1\n1/0\n", "row 2.*divides by zero"),
        ("1\n1e999999999\n", "row 2.*exponent"),
        ("1\n1e400\n", "row 2.*--exact"),
        ("1,5\n2,5\n", "--decimal"),
        ("x;y\n1.234;2\n", "--decimal"),
        ("x;y\n1,5;2.5\n", "column y.*decimal mark"),
        (",x\n0,1.5\n", "row labels"),
        ("x,count\n1,1.5\n", "row 2.*whole number"),
        ("x,count\n1,0\n", "every weight is 0"),
        ("x,y\n", "no row of numbers"),
        ("", "no row of numbers"),
        ("[1, null]", "row 2"),
        ("[1, true]", "row 2"),
        ("[[1, 2], [3]]", "row 2"),
        ("[1, 2", "not valid JSON"),
        (npy(np.array([1, np.nan])), "row 2"),
        (npy(np.array([1, None])), "not a readable array"),
        (npy(np.zeros((2, 2, 2))), "shape"),
        (b"PK\x03\x04\x14\x00", "save it as CSV"),
        pytest.param("1\n" * 2_000_002, "more than 2,000,000 rows", id="too long"),
    ],
)
def test_a_bad_file_gets_a_message_that_names_the_cause(read, content, cause):
    with pytest.raises(UsageError, match=cause):
        read(content, exact=False)


def test_a_file_past_the_size_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(formats, "MAX_BYTES", 10)
    with pytest.raises(UsageError, match="larger than 10 bytes"):
        read(CLEAN)


def test_the_decimal_option_settles_an_ambiguous_file(read):
    assert read("1,5\n2,5\n", mark=",").reports == [Fraction(3, 2), Fraction(5, 2)]
    assert read("1,5\n2,5\n", mark=".").reports == [(1, 5), (2, 5)]
    assert read("x;y\n1.234;2\n", mark=",").reports == [(1234, 2)]


def test_a_skipped_title_is_reported(read, capsys):
    assert read("Our towns\n" + CLEAN).reports == POINTS
    assert "row 1 is read as a title: 'Our towns'" in capsys.readouterr().err


def test_columns_go_by_name_in_any_case_or_by_position(read):
    agents = read("Name,X,Y,People\nAsh,1,2,3\n", columns="y, 2", weights="PEOPLE")
    assert (agents.reports, agents.weights) == ([(2, 1)], [3])
    with pytest.raises(UsageError, match=r"no column 'z'. Its columns are 'x', 'y'"):
        read(CLEAN, columns="z")


def test_predictions_are_matched_to_the_reports(read):
    assert read(CLEAN, "Y,X\n1.25,0.5\n4,-3\n").predictions == POINTS
    with pytest.raises(UsageError, match=r"1 rows of 2 coordinates, but .* 2 rows"):
        read(CLEAN, "x,y\n1,2\n")
    with pytest.raises(UsageError, match="row 2: the weight is 3"):
        read("x,count\n1,2\n", "x,count\n1,3\n")


@pytest.mark.parametrize("twice", [False, True])
@pytest.mark.parametrize("options", [{}, {"columns": "x", "weights": "count"}])
def test_one_file_may_hold_reports_predictions_and_counts(read, twice, options):
    content = "x,prediction,count\n0,1/3,5\n2,2,1\n"
    agents = read(content, content if twice else None, **options)
    assert (agents.reports, agents.predictions, agents.weights) == ([0, 2], [Fraction(1, 3), 2], [5, 1])


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_a_written_float_is_read_back(value, mark):
    text = repr(value).replace(".", mark)
    assert numerals.rounded(text, mark) == float(numerals.exact(text, mark)) == value


def test_an_absent_column_is_a_file_error(tmp_path):
    (path := tmp_path / "points.csv").write_text(CLEAN)
    with pytest.raises(mechanisms.FileError, match="no column 'z'"):
        mechanisms.read_points(path, columns="z")
