import codecs
import gzip
import unicodedata

import openpyxl
import pytest

from rspcore import load
from rspcore.readers import link_columns
from tests.readers.helpers import links, pairs, refusal, said

CLEAN = "source,target,length\nTöölö,007,1250.5\n007,7,80\n7,NA,0.125\nNA,São Paulo,3\n"
EXPECTED = [
    ("007", "7", 80, 1),
    ("007", "Töölö", 1250.5, 1),
    ("7", "NA", 0.125, 1),
    ("NA", "São Paulo", 3, 1),
]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")

SPELLINGS = {
    "clean": CLEAN,
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace("São Paulo", '"São Paulo"').replace(",", "   "),
    "padded": CLEAN.replace(",", " , "),
    "decimal comma": GERMAN,
    "thousands points": GERMAN.replace("1250", "1.250"),
    "thousands spaces": GERMAN.replace("1250", "1\xa0250"),
    "thousands commas": CLEAN.replace("1250.5", '"1,250.5"'),
    "separator line": "sep=;\n" + GERMAN,
    "title": "Links from north to south, 2024\nMade by hand, mostly\n\n" + GERMAN,
    "comments": "# links\n" + CLEAN.replace("\n7,", "\n# the second half, below\n7,"),
    "commented header": "# " + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "empty margin": "".join(f",{line},\n" for line in CLEAN.splitlines()),
    "repeated header": CLEAN.replace("\n7,", "\nsource,target,length\n7,"),
    "capitals": CLEAN.replace("source,target,length", "SOURCE,Target,Length"),
    "from and to": CLEAN.replace("source,target", "From,To"),
    "u and v": CLEAN.replace("source,target", "u,v"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    "guarded ids": CLEAN.replace("007", '="007"'),
    "no-break space": CLEAN.replace("São ", "São\xa0"),
    "zero-width space": CLEAN.replace("\nNA", "\n\u200bNA"),
    "decomposed": unicodedata.normalize("NFD", CLEAN),
    "utf-8 mark": codecs.BOM_UTF8 + CLEAN.encode(),
    **{name: CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "gzip": gzip.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_usual_spelling_gives_the_same_network(write, spelling):
    network = load(write("links.csv", SPELLINGS[spelling]))
    assert links(network) == EXPECTED
    assert network.nodes == ("Töölö", "007", "7", "NA", "São Paulo")
    assert not network.directed


def test_another_code_page_is_refused_until_it_is_named(write):
    path = write("links.csv", "source,target\nМосква,Тверь\n".encode("cp1251"))
    assert "line 2" in refusal(path)
    assert load(path, encoding="cp1251").nodes == ("Москва", "Тверь")


def test_an_inferred_code_page_is_reported(write):
    assert "Windows-1252, which gives 'Töölö'" in said(load(write("links.csv", SPELLINGS["cp1252"])))


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("u;v;cost\na;b;1,234\nb;c;7\n", 1.234),
        ("u;v;cost\na;b;1.234\nb;c;7.125\n", 1.234),
        ("u,v,cost\na,b,1.234\nb,c,7\n", 1.234),
        ('u,v,cost,width\na,b,"1,234",2.5\nb,c,7,3\n', 1234),
        ("u\tv\tcost\twidth\na\tb\t1.234\t2,5\nb\tc\t7\t3\n", 1234),
        ("u;v;cost\na;b;1.234\nb;c;1.234.567\n", 1234),
    ],
)
def test_the_rest_of_the_file_settles_the_decimal_mark(write, text, cost):
    assert load(write("links.csv", text)).cost[0] == cost


@pytest.mark.parametrize(
    ("text", "by_point", "by_comma"),
    [("u;v;cost\na;b;1.234\nb;c;7\n", 1.234, 1234), ('u,v,cost\na,b,"1,234"\nb,c,7\n', 1234, 1.234)],
)
def test_a_decimal_mark_in_doubt_is_asked_for(write, text, by_point, by_comma):
    path = write("links.csv", text)
    assert "row 2 has" in refusal(path)
    assert load(path, decimal=".").cost[0] == by_point
    assert load(path, decimal=",").cost[0] == by_comma


@pytest.mark.parametrize(
    ("header", "options", "cost", "weight", "words"),
    [
        ("cost,weight", {}, 5, 4, "Cost is 'cost'; 'weight' is the weight"),
        ("length,lanes", {}, 5, 1, "Not used: 'lanes'"),
        ("year,Weight", {}, 0.25, 4, "read as strength, so cost = 1/weight"),
        ("year,lanes", {}, 1, 1, "Every link has cost 1 and weight 1"),
        ("length,cost", {}, 4, 1, "Not used: 'length'"),
        ("Length (m),lanes", {}, 5, 1, "in metres"),
        ("length,weight", {"cost": "WEIGHT"}, 4, 1, "every link has weight 1"),
        ("length,lanes", {"weight": "length"}, 0.2, 5, "cost = 1/weight"),
        ("length,weight", {"weight": "none"}, 5, 1, "Not used: 'weight'"),
        ("length,weight", {"cost": "none"}, 0.25, 4, "Not used: 'length'"),
        ("distance,time", {"cost": "time"}, 4, 1, "Cost is 'time'"),
    ],
)
def test_the_report_says_which_column_is_cost_and_which_weight(write, header, options, cost, weight, words):
    network = load(write("links.csv", f"source,target,{header}\na,b,5,4\n"), **options)
    assert links(network) == [("a", "b", cost, weight)]
    assert words in said(network)
    assert network.report.options == options


def test_two_possible_costs_are_refused_but_can_be_listed(write):
    path = write("links.csv", "source,target,distance,time,name\n1,2,5,4,x\n")
    assert "'distance', 'time'" in refusal(path)
    assert link_columns(path) == ["distance", "time"]
    assert "no column 'speed'" in refusal(path, cost="speed")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2\n1 3\n2 3\n", [("1", "2"), ("1", "3"), ("2", "3")]),
        ("a,b\na,c\nb,c\n", [("a", "b"), ("a", "c"), ("b", "c")]),
        ("# Links from one page to another\n# FromNodeId\tToNodeId\n0\t1\n", [("0", "1")]),
        ("Trips from home to work\n% u v\n1 2\n2 3\n", [("1", "2"), ("2", "3")]),
        ("#a,#b\n#b,#c\n", [("#a", "#b"), ("#b", "#c")]),
    ],
)
def test_lists_without_a_plain_header(write, text, expected):
    assert pairs(load(write("links.txt", text))) == expected


def test_a_link_that_reads_like_the_header_stays_if_its_nodes_exist(write):
    network = load(write("links.csv", "Flows\nsource,target\nsource,a\nsource,target\n"))
    assert pairs(network) == [("a", "source"), ("source", "target")]
    assert "Rows above the table skipped: 1." in said(network)


@pytest.mark.parametrize(("time", "cost"), [("90", 90), ("1700000000", 1), ("2024-05-01 10:00", 1)])
def test_a_time_is_a_cost_unless_it_is_a_date(write, time, cost):
    assert load(write("links.csv", f"u,v,time\na,b,{time}\n")).cost[0] == cost


def test_a_third_column_without_a_header_is_not_guessed(write):
    path = write("links.txt", "a b 2\nb c 4\n")
    assert "--cost 3 or --weight 3" in refusal(path)
    assert list(load(path, cost="3").cost) == [2, 4]
    assert list(load(path, weight="3").cost) == [0.5, 0.25]


def test_a_list_with_every_link_both_ways_is_not_doubled(write):
    path = write("links.csv", "u,v,cost\na,b,0.3\nb,a,0.30000000000000004\na,b,5\nb,c,2\nc,b,2\nb,a,5\nc,c,1\n")
    network = load(path)
    assert links(network) == [("a", "b", 0.3, 1), ("a", "b", 5, 1), ("b", "c", 2, 1)]
    assert sorted(network.report.dropped.values()) == [1, 3]
    assert load(path, directed=True).n_links == 6


def test_a_few_links_both_ways_are_parallel_and_reported(write):
    network = load(write("links.csv", "u,v\na,b\nb,a\nb,c\n"))
    assert pairs(network) == [("a", "b"), ("a", "b"), ("b", "c")]
    assert "use --directed" in said(network)


def test_both_ways_at_different_costs_is_ambiguous(write):
    path = write("links.csv", "u,v,cost\na,b,1\nb,a,1\nb,c,2\nc,b,3\n")
    assert "'b' → 'c'" in refusal(path)
    assert load(path, directed=True).n_links == load(path, directed=False).n_links == 4


def test_gephi_says_the_direction_in_a_column(write):
    network = load(write("links.csv", "Source,Target,Type,Id\na,b,Directed,0\nb,c,Undirected,1\n"))
    assert network.directed
    assert pairs(network) == [("a", "b"), ("b", "c"), ("c", "b")]


def test_zero_costs_and_lookalike_ids_are_reported(write):
    words = said(load(write("links.csv", "u,v,cost\nOslo,b,0\nb,oslo,1\n")))
    assert "Links that cost nothing: 1, such as the one from 'Oslo' to 'b'" in words
    assert "'Oslo', 'oslo'" in words


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is empty"),
        ("\n\n", "no rows"),
        ("source,target\n", "no rows under it"),
        ("name\nOslo\n", "only one column"),
        ("Von,Nach,Länge\na,b,1\n", "'Von', 'Nach', 'Länge'"),
        ("Links,2024\na,b\nb,c\n", "row 1 has"),
        ("u,v,cost\na,b,1\n\nb,c,-2\n", "row 4 has -2"),
        ("u,v,cost\na,b,1\nb,c\n", "row 3 has no value"),
        ("u,v,cost\na,b,inf\n", "row 2 has inf"),
        ("u,v,cost\na,b,12 km\n", "row 2 has '12 km'"),
        ("u,v,weight\na,b,0\n", "row 2 has 0"),
        ("u,v,cost\na,b,1,5\n", "row 2 has 4 values"),
        ("u;v;cost\na;b;1,5\nb;c;2.5\n", "row 3 has '2.5'"),
        ("u,v\na,b\nTotal\n", "row 3 has no node"),
        ('u,v\na,"b\nb,c\n', "row 2 has a quote that is never closed"),
        ("u,v,COST,Cost\na,b,1,2\n", "have the same name"),
        ("u,v,cost,cost\na,b,1,2\n", "two columns are called 'cost'"),
        ("<!DOCTYPE html><html>from, to</html>", "not a table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
    ],
)
def test_bad_lists_are_refused_with_the_row(write, text, words):
    assert words in refusal(write("links.csv", text))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def test_a_workbook_reads_like_text(tmp_path):
    rows = [["Links"], [], [None, "From", "To", "Length"], [None, "Töölö", 7, 1250.5], [None, "007", 7.0, 80]]
    rows += [[None, 7, "NA", 0.125, None, "a remark"], [None, "NA", "São Paulo", "3"]]
    path = tmp_path / "links.xlsx"
    book = workbook(path, Notes=[["Made in 2024"]], Links=rows)
    book["Links"]["C4"].number_format = "000"
    book.save(path)
    assert links(load(path)) == EXPECTED


def test_two_sheets_of_links_need_a_choice(tmp_path):
    path = tmp_path / "links.xlsx"
    workbook(path, Old=[["u", "v"], [1, 2]], New=[["u", "v"], [3, 4]])
    assert "'Old', 'New'" in refusal(path)
    assert load(path, layer="new").nodes == ("3", "4")
    assert "no sheet 'Newer'" in refusal(path, layer="Newer")


def test_one_workbook_may_hold_the_links_and_the_nodes(tmp_path):
    path = tmp_path / "both.xlsx"
    workbook(path, Links=[["id", "u", "v"], [0, 1, 2]], Nodes=[["id", "label"], [1, "One"], [2, "Two"]])
    assert load(path, nodes=path).labels == ("One", "Two")
