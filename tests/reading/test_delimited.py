import csv
import io
import tracemalloc
import unicodedata
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nivellement.errors import BadDataError
from nivellement.reading.delimited import delimited_sheet
from nivellement.reading.limits import LARGEST_FILE_BYTES
from nivellement.reading.sheet import tidy
from tests.reading.support import read, read_path
from tests.support import refused

CLEAN = "from,to,dh\nKlütz,Garz,-1.25\nGarz,Löhme,0.5\n"
ROWS = [["Klütz", "Garz", -1.25], ["Garz", "Löhme", 0.5]]
SAVED_AS = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "Excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "padded": CLEAN.replace(",", "\xa0, "),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "quoted": '"from","to","dh"\n"Klütz","Garz","-1,25"\n"Garz", "Löhme" ,"0,5"\n',
    "titles": 'Levelling; from, say, 1835\n"sheet 2\n\n' + CLEAN,
    "empty rows": CLEAN.replace("\nGarz", "\n\n,,\n  \nGarz") + "\n\n",
    "comments": "# a, b\n" + CLEAN.replace("\nGarz", "\n# page 2\n# wet, cold, late, dark\nGarz"),
    "header on each page": CLEAN.replace("\nGarz", "\nfrom,to,dh\nGarz"),
    "rows without a last cell": CLEAN.replace("dh", "dh,note"),
    "some rows without it": CLEAN.replace("dh", "dh,note").replace("0.5", "0.5,wet"),
    "ditto": CLEAN.replace("dh", "dh,sd").replace("25", "25,0.1").replace("0.5", '0.5,"'),
}


def cells_of(text):
    sheet = tidy(delimited_sheet(text.encode(), "t.csv", lambda cells: len({"a", "b", "c"} & set(cells))))
    return list(zip(sheet.lines.tolist(), *(column.to_pylist() for column in sheet.columns), strict=True))


@pytest.mark.parametrize("way", SAVED_AS)
def test_an_ordinary_file_reads_like_a_clean_one(tmp_path, way):
    assert read(tmp_path, SAVED_AS[way])[["from_station", "to_station", "dh_m"]].to_numpy().tolist() == ROWS


@given(
    st.lists(
        st.lists(st.text('xü1 ,;"\n', max_size=4).map("x{}x".format) | st.just(""), min_size=3, max_size=3),
        max_size=6,
    ),
    st.sampled_from(",;\t|"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.integers(0, 3),
)
def test_what_a_csv_writer_wrote_comes_back_with_its_line_numbers(rows, delimiter, quoting, titles):
    text, expected = io.StringIO(), []
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    writer.writerows([["title"]] * titles + [["a", "b", "c"]])
    for row in rows:
        if any(row):
            expected.append((text.getvalue().count("\n") + 1, *(cell or None for cell in row)))
        writer.writerow(row)
    assert cells_of(text.getvalue()) == expected


@given(st.text('x1 ,"\n', max_size=25))
def test_regular_and_irregular_files_are_read_alike(body):
    def outcome(text):
        with suppress(BadDataError):
            return cells_of(text)
        return None

    assert outcome(f"a,b,c\n{body}\n") == outcome(f"a,b,c\n{body}\n \n")


@settings(max_examples=25)
@given(st.binary(max_size=40), st.sampled_from([b"", b"from,to,dh\nA,B,1\n", b"\xff\xfe"]))
def test_no_bytes_give_anything_but_a_table_or_a_refusal(tmp_path_factory, noise, start):
    try:
        frame = read(tmp_path_factory.mktemp("case"), start + noise)
    except BadDataError as error:
        message = str(error)
    else:
        message = frame["file"][0]
    assert message.startswith("height_differences.csv")


def test_typed_ditto_marks_do_not_swallow_rows():
    assert cells_of('a,b,c\nA,B,1\n",",2\n",C," " 3.5\n') == [
        (2, "A", "B", "1"),
        (3, '"', '"', "2"),
        (4, '"', "C", '" " 3.5'),
    ]


def test_another_code_page_by_setting(tmp_path):
    content = "from,to,dh\nПулково,Łódź,1\n".encode("cp1251", "replace")
    assert "`encoding`" in refused(read, tmp_path, content)
    assert read(tmp_path, content, encoding="cp1251")["from_station"][0] == "Пулково"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "csv: is empty"),
        ("\ufeff \r\n", "csv: is empty"),
        ("from,to,dh\n", "has a header but no rows"),
        (bytes(range(256)), "is a binary file"),
        (b"PK\x03\x04 and so on", "is a workbook"),
        (CLEAN * 200 + "\0\0", "line 601: holds binary data"),
        (CLEAN + "Löhme,Ei", "line 4: ends after 2 of 3 cells"),
        (CLEAN + 'Löhme,Eiche,"1', "line 4: has a quote that is never closed"),
        (CLEAN + '"Löhme,Eiche,1\n"Eiche",Garz,2\n', "line 4: has a stray quote"),
        (CLEAN.encode() + b"L\xc3", "line 4: is not UTF-8 like the rest"),
        (CLEAN.encode().replace("ü".encode(), b"\xfc"), "line 2: is not UTF-8 like the rest"),
        (CLEAN.encode("utf-16")[:-1], "line 3: is not UTF-16"),
        (CLEAN.replace("0.5", "0,5"), "line 3: has 4 cells, but the header has 3"),
        ("from,to,dh\nA,B,0,5\nB,C,1,5\n", "line 2: has 4 cells"),
        (CLEAN + "A,B," + "1" * 10_001, "line 4, column dh: is longer than the limit of 10000 bytes"),
        ("from,to,dh" + ",x" * 1000 + "\n", "more columns than the limit"),
        ("from,to,dh" + ",x" * 900 + "\n" + "A\n" * 40_000, "omit more than the limit"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_broken_file_is_refused_with_its_line(tmp_path, content, message):
    assert message in refused(read, tmp_path, content)


@pytest.mark.parametrize(("size", "limit"), [(LARGEST_FILE_BYTES + 1, "2000 MB"), (2**30, "1 MB for a line")])
def test_a_huge_file_or_line_is_refused_without_being_held(tmp_path, size, limit):
    path = tmp_path / "height_differences.csv"
    with path.open("wb") as file:
        file.write(CLEAN.encode() * 200)
        file.truncate(size)
    tracemalloc.start()
    message = refused(read_path, path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert limit in message
    assert peak < 10**7


def test_a_link_to_nothing_is_refused(tmp_path):
    (tmp_path / "height_differences.csv").symlink_to(tmp_path / "gone")
    assert "cannot be opened" in refused(read_path, tmp_path / "height_differences.csv")
