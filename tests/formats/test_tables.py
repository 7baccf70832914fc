import io
import zipfile
from decimal import Decimal

import openpyxl
import pytest

from tests.files import reading

EDGES = [("ann", "bo", Decimal("3.5"), 1), ("bo", "Zoë", 2, 2500), ("Zoë", "ann", 0, 4)]
BODY = "ann,bo,3.5,1\nbo,Zoë,2,2500\nZoë,ann,0,4\n"
CLEAN = "u,v,value_u,value_v\n" + BODY

SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "thousands points": CLEAN.replace(",", ";").replace(".", ",").replace("2500", "2.500"),
    "thousands commas": CLEAN.replace("2500", '"2,500"'),
    "thousands spaces": CLEAN.replace("2500", "2\xa0500"),
    "exponents": CLEAN.replace("2500", "2.5e3").replace("3.5", "35E-1"),
    "spaces": CLEAN.replace(",", " , "),
    "bars": CLEAN.replace(",", "|"),
    "white space": CLEAN.replace(",", "  "),
    "white space with decimal commas": BODY.replace(",", " ").replace(".", ","),
    "tabs and spaces": BODY.replace(",", "\t").replace("ann\t", "ann "),
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n  \n"),
    "comments": "# exported today\n" + CLEAN.replace("\nbo", "\n% checked\nbo") + "// end\n",
    "title": "Who shares what\n\nExported:,2024\n" + CLEAN,
    "title and no header": "Who shares what\n" + BODY,
    "no header": BODY,
    "header in a comment": "# target source value_source value_target\nbo ann 3.5 1\nZoë bo 2 2500\nann Zoë 0 4\n",
    "header in words": "Source,TARGET,Value to source,Value to target\n" + BODY,
    "header of unknown ends": "Giver,Taker,weight1,weight2\n" + BODY,
    "units row": CLEAN.replace("value_v\n", "value_v\n,,EUR,EUR\n"),
    "totals row": CLEAN + "Total,,5.5,2505\n",
    "header repeated": CLEAN.replace("\nbo", "\nu,v,value_u,value_v\nbo"),
    "Excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "pandas' index": ",u,v,value_u,value_v\n" + "".join(f"{i},{row}\n" for i, row in enumerate(BODY.split())),
    "other column order": "".join(",".join(row.split(",")[::-1]) + "\n" for row in CLEAN.split()),
    "a quoted line break": 'u,v,value_u,value_v,note\nann,bo,3.5,1,"one,\n# two"\nbo,Zoë,2,2500\nZoë,ann,0,4\n',
    "an accent apart from its letter": CLEAN.replace("\nZoë", "\nZoe\u0308"),
}


@pytest.mark.parametrize("name", ["table.csv", "stdin"])
@pytest.mark.parametrize("form", SAVED)
def test_table_as_people_save_it_equals_the_clean_one(form, name):
    assert reading(SAVED[form], name).edges == EDGES


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("a b\nb c\n", [("a", "b", 1, 1), ("b", "c", 1, 1)]),
        ("a,b\nc,d\n", [("a", "b", 1, 1), ("c", "d", 1, 1)]),
        ("u v 3\nx y 2\n", [("u", "v", 3, 3), ("x", "y", 2, 2)]),
        ("u v\nv w\n", [("u", "v", 1, 1), ("v", "w", 1, 1)]),
        ("n1,n2\nn3,n4\n", [("n1", "n2", 1, 1), ("n3", "n4", 1, 1)]),
        ("node1,node2\nann,bo\n", [("ann", "bo", 1, 1)]),
        ("node1,node2\nnode3,node4\n", [("node1", "node2", 1, 1), ("node3", "node4", 1, 1)]),
        ("w x\nu v\nx y\n", [("w", "x", 1, 1), ("u", "v", 1, 1), ("x", "y", 1, 1)]),
        ("s t 4\n1 2 3\n", [("s", "t", 4, 4), ("1", "2", 3, 3)]),
        ("Borders of Europe, 2024\nann;bo;0,5\n", [("ann", "bo", Decimal("0.5"), Decimal("0.5"))]),
        ("New York\t5\t3\n", [("New York", "5", 3, 3)]),
        ("a,b\n1,2\n", [(1, 2, 1, 1)]),
        ("u,v,a,b\n1,2,3,4\n", [(1, 2, 3, 4)]),
        ("# FromNodeId\tToNodeId\n0\t1\n", [(0, 1, 1, 1)]),
        ("Roads of 2024\n1 2 5\n2 3 6 # checked\n", [(1, 2, 5, 5), (2, 3, 6, 6)]),
        ("3\n1 2\n2 3\n", [(1, 2, 1, 1), (2, 3, 1, 1)]),
        ("3 2\n1 2 5\n2 3 6\n", [(1, 2, 5, 5), (2, 3, 6, 6)]),
        ("from,to\n007,7\n", [("007", "7", 1, 1)]),
        ("New York\tSan José\t1/2\n", [("New York", "San José", Decimal("0.5"), Decimal("0.5"))]),
        ("1 2 {'weight': 0.1}\n2 3 {'weight': 4}\n", [(1, 2, Decimal("0.1"), Decimal("0.1")), (2, 3, 4, 4)]),
    ],
)
def test_first_row_is_told_from_a_header(text, edges):
    assert reading(text).edges == edges


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("bo,cy,-3", 'value "-3" is negative'),
        ("bo,cy,", "a value is missing"),
        ("bo,cy", "a value is missing"),
        ("bo,cy,n/a", 'value "n/a" is not a number'),
        ("bo,cy,10²", "is not a number"),
        ("bo,cy,1e999999999", "digits"),
        ("bo,cy,3,5", "4 cells"),
        (",cy,3", "an end of the edge is missing"),
        ('"bo,cy,3', "never closed"),
    ],
)
@pytest.mark.parametrize("header", ["u,v,value\n", "ann,cy,2\n"])
def test_bad_row_rejects_the_instance_with_its_line(header, row, cause):
    error = reading(f"{header}\nann,bo,1\n{row}\ncy,dee,1\n", "roads.csv").error
    assert error.startswith("roads.csv, line 4: ")
    assert cause in error


@pytest.mark.parametrize("first", ["x,y", "x,y,", "x,y,n/a", "1,2"])
def test_broken_first_row_is_not_taken_for_a_title(first):
    assert "line 1" in reading(f"{first}\nann,bo,1\nbo,cy,2\n").error


def test_count_of_edges_must_be_right():
    assert "line 1: a value is missing" in reading("1 3\n1 2 5\n2 3 6\n").error


def test_note_says_which_columns_were_used_and_when_values_are_one():
    notes = reading("id,From,To,Weight,colour\n1,a,b,3,red\n").notes
    assert all(f'"{name}"' in notes for name in ("From", "To", "Weight", "colour"))
    assert "worth 1" in reading("source,target\na,b\n").notes


@pytest.mark.parametrize(
    ("text", "flag", "options", "edge"),
    [
        ('u,v,value\na,b,"1,234"\n', "--decimal", {"decimal": "point"}, ("a", "b", 1234, 1234)),
        ("u;v;value\na;b;1.234\n", "--decimal", {"decimal": "comma"}, ("a", "b", 1234, 1234)),
        ("u,v,p,q\na,b,1,2\n", "--value-column", {"value_columns": ["q", "3"]}, ("a", "b", 2, 1)),
        ("u,v,value_u\na,b,7\n", "--value-column", {"unweighted": True}, ("a", "b", 1, 1)),
        (
            "road,here,there,km\nA1,a,b,5\n",
            "--source-column",
            {"source_column": "There", "target_column": "here"},
            ("b", "a", 5, 5),
        ),
        ("u,v\n Юля,Боря\n".encode("cp1251"), "--encoding", {"encoding": "cp1251"}, ("Юля", "Боря", 1, 1)),
    ],
)
def test_ambiguity_names_the_flag_that_settles_it(text, flag, options, edge):
    assert flag in reading(text).error
    assert reading(text, **options).edges == [edge]


def test_values_follow_their_ends_when_flags_swap_them():
    assert reading("u,v,value_u,value_v\na,b,1,2\n", source_column="v", target_column="u").edges == [("b", "a", 2, 1)]


def test_header_flag_overrides_the_guess():
    assert reading("person,friend\nann,bo\n", header=True).edges == [("ann", "bo", 1, 1)]
    assert reading("u,v\nann,bo\n", header=False).instance.m == 2


def test_column_splits_a_table_and_a_bad_row_costs_only_its_instance():
    read = reading("case,u,v,value\n1,a,b,1\n2,a,b,-1\n3,1,2,5\n1,b,c,2\n", "t.csv", split_by="case")
    assert [(each.name, each.m, each.metadata) for each in read.instances] == [
        ("t:1", 2, {"case": 1}),
        ("t:3", 1, {"case": 3}),
    ]
    assert [error.line for error in read.errors] == [3]


def test_repeated_edges_are_kept_merged_or_paired():
    text = "u,v,value\na,b,3\nb,a,3\nb,c,1\n"
    kept = reading(text)
    assert kept.instance.m == 3
    assert "parallel goods" in kept.notes
    assert reading(text, repeats="merge").edges == [("a", "b", 3, 3), ("b", "c", 1, 1)]
    assert "differ in value" in reading(text + "c,b,2\n", repeats="merge").error
    arcs = "a b 1\na b 2\nb a 3\nb c 4\nb a 5\nb a 6\n"
    assert reading(arcs, repeats="pair").edges == [
        ("a", "b", 1, 3),
        ("a", "b", 2, 5),
        ("b", "c", 4, 4),
        ("b", "a", 6, 6),
    ]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("u,v\nAnn,bo\nann,bo\n", "look alike"),
        ("u,v\na,b\n#b,a\n", "line 3 was skipped"),
    ],
)
def test_doubtful_rows_are_noted(text, note):
    assert note in reading(text).notes


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_workbook_is_read_from_the_sheet_with_the_table():
    rows = [["Shares"], [], [None, "From", "To", "Value"], [None, 1, 2.0, 1.234], [None, 2, 3, "3,5"]]
    read = reading(workbook(Notes=[["made", "today"]], Data=rows))
    assert read.edges == [(1, 2, Decimal("1.234"), Decimal("1.234")), (2, 3, Decimal("3.5"), Decimal("3.5"))]
    assert '"Notes"' in read.notes


def test_cell_is_worth_the_fifteen_digits_that_excel_shows():
    rows = [["u", "v", "value"], [1, 2, 1.1 * 3], [1, 2, 1 / 3], [1, 2, 1234567890123456]]
    values = [edge[2] for edge in reading(workbook(A=rows)).edges]
    assert values == [Decimal("3.3"), Decimal("0.333333333333333"), 1234567890123456]


def test_valuations_are_found_among_sheets_and_below_a_title():
    rows = [["Who wants what"], [], [None, "Item", "Ann", "Bo", "Cy"], [None, "lamp", 5, 3], [None, "rug", None, 4, 1]]
    read = reading(workbook(Notes=[["made", "today"]], Data=rows))
    assert read.edges == [("Ann", "Bo", 5, 3), ("Bo", "Cy", 4, 1)]


def test_each_sheet_is_an_instance_and_errors_name_sheet_and_row():
    content = workbook(A=[["u", "v"], [1, 2]], B=[["u", "v", "value"], [1, 2, "=1+1"]], C=[["u", "v"], [3, 4]])
    read = reading(content, "book.xlsx")
    assert read.names == ["book:A", "book:C"]
    assert str(read.errors[0]).startswith('book.xlsx, sheet "B", line 2: a value is missing')
    assert reading(content, sheet="c").edges == [(3, 4, 1, 1)]


@pytest.mark.parametrize("part", ["xl/worksheets/sheet1.xml", "xl/workbook.xml"])
def test_workbook_entities_are_never_expanded(part):
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(A=[["u", "v"], [1, 2]]))) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, b'<!DOCTYPE x [<!ENTITY e "a">]>' * (name == part) + old.read(name))
    assert "entities" in reading(changed.getvalue()).error
