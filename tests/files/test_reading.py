import csv
import json
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bidding_env import Instance

CLEAN = "name,entitlement,Piano,Café table\nAnn,1,1200.5,30\nZoë,3,0,2500\n"
WANTED = Instance({"Ann": {"Piano": 1200.5, "Café table": 30}, "Zoë": {"Piano": 0, "Café table": 2500}}, [1, 3])


def load(content, name="estate.csv", **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return Instance.load(name, **options)


FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "semicolons": "name;entitlement;Piano;Café table\nAnn;1;1.200,5;30\nZoë;3;0;2.500\n",
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "currency": 'name,entitlement,Piano,Café table\nAnn,1,"$1,200.50",$30\nZoë,3,$0,"$2,500"\n',
    "spaced thousands": "name;entitlement;Piano;Café table\nAnn;1;1\u00a0200,5 €;30 €\nZoë;3;0 €;2 500 €\n",
    "letter case": CLEAN.replace("name,entitlement", "NAME,Entitlement"),
    "spaces": CLEAN.replace(",", " , "),
    "empty rows": "\n,,,\n" + CLEAN.replace("\n", "\n\n") + ",,,\n",
    "title": "Grandmother's estate\n\n" + CLEAN,
    "padded title": "Grandmother's estate,,,\n" + CLEAN,
    "code fence": f"```csv\n{CLEAN}```\n",
    "parts": CLEAN.replace("Ann,1", "Ann,1/4").replace("Zoë,3", "Zoë,75%"),
    "entitlement last": ",Piano,Café table,entitlement\nAnn,1200.5,30,1\nZoë,0,2500,3\n",
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", FORMS)
def test_saved_forms_read_as_the_clean_one(form):
    assert load(FORMS[form]) == WANTED


def test_a_column_of_remarks_is_left_out_with_a_warning():
    with pytest.warns(UserWarning, match="cell C1"):
        assert load("name,a,Notes\nAnn,1,asked twice\nBen,2,\n").values == ((1,), (2,))


def test_a_code_page_is_read_with_a_warning():
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert load(CLEAN.encode("cp1252")) == WANTED
    assert load("name,x\nАня,1\n".encode("cp1251"), encoding="cp1251").agent_names == ("Аня",)


@pytest.mark.parametrize(
    ("text", "cell", "option", "values"),
    [
        ("name,a,b\nAnn,,2\n", "B2", {"blank": "zero"}, ((0, 2),)),
        ("name,a\nAnn,1\nAnn,2\n", "A3", {"repeats": "number"}, ((1,), (2,))),
        ('name,a\nAnn,"1,200"\n', "B2", {"decimal": "point"}, ((1200,),)),
        ('name,a\nAnn,"1,200"\n', "B2", {"decimal": "comma"}, ((Fraction(6, 5),),)),
        ("card no,a\n7,5\n9,6\n", "A2", {"first_column": "names"}, ((5,), (6,))),
        ("x,a\n1,5\n2,6\n3,7\n", "A2", {"first_column": "item"}, ((1, 5), (2, 6), (3, 7))),
        ("name,a,b,Total\nAnn,1,2,4\n", "D1", {"totals": "drop"}, ((1, 2),)),
        ("Name,Ann,Ben\nPiano,5,1\nRug,2,7\n", "A1", {"rows": "items"}, ((5, 2), (1, 7))),
        ("Course,Xi,Yu\nLogic,2,7\n", "A1", {"rows": "items"}, ((2,), (7,))),
        ("Ann,4,2\nBen,3,5\n", "A1", {"first_row": "agent"}, ((4, 2), (3, 5))),
    ],
)
def test_an_ambiguity_names_the_cell_and_the_option(text, cell, option, values):
    with pytest.raises(ValueError, match=f"cell {cell}.*{next(iter(option))}="):
        load(text)
    assert load(text, **option).values == values


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        ("", "a.csv", "empty"),
        ("name,a,b\nAnn,1,2\nBen,1\n", "a.csv", "row 3"),
        ("name,a\nAnn,lots\n", "a.csv", "B2"),
        ("name,a\nAnn,nan\n", "a.csv", "B2"),
        ("name,a\nAnn,1½\n", "a.csv", "B2"),
        ("name,a,b\nAnn,$1,€2\n", "a.csv", "currencies"),
        ("name,entitlement,a\nAnn,0,1\n", "a.csv", "B2"),
        ("a\n" + "1\n" * 6000, "a.csv", "limit"),
        ("[" * 100_000, "a.json", "nested"),
        ('{"Ann": {"a": NaN}}', "a.json", "finite"),
        ('{"Ann": {"a": 1e999999999}}', "a.json", "Ann"),
        ('{"Ann": {"a": 1, "a": 2}}', "a.json", "repeated"),
        ('{"format": "bidding-game/instance", "version": 99}', "a.json", "upgrade"),
        (b"PK\x03\x04 cut short", "a.xlsx", "workbook"),
        ("2 2\n1 2\n1 1\n", "a.instance", "2 rows"),
    ],
    ids=lambda part: str(part)[:20],
)
def test_bad_files_name_the_cause(content, name, cause):
    with pytest.raises(ValueError, match=f"{name}.*{cause}"):
        load(content, name)


def test_an_oversized_file_is_refused():
    with open("big.csv", "wb") as file:
        file.truncate(33 * 2**20)
    with pytest.raises(ValueError, match="size limit"):
        Instance.load("big.csv")


def test_fairpyx_files():
    data = {"valuations": {"Ann": {"a": 1}, "Ben": {"b": 2}}, "agent_capacities": {"Ann": 1}}
    with pytest.warns(UserWarning, match="agent_capacities"):
        assert load(json.dumps(data), "a.json") == Instance({"Ann": {"a": 1, "b": 0}, "Ben": {"a": 0, "b": 2}})


def test_spliddit_files_repeat_copies():
    assert load("2 2\n\n600 200\n0 500\n\n1 2\n", "a.instance").values == ((600, 200, 200), (0, 500, 500))


def test_workbooks():
    book = openpyxl.Workbook()
    for row in [
        ["Estate"],
        [],
        ["Name", "Entitlement", "Piano", "Café table"],
        ["Ann", 0.25, 1200.5, "30"],
        ["Zoë", 0.75, 0, 2500],
    ]:
        book.active.append(row)
    book.save("a.xlsx")
    assert Instance.load("a.xlsx") == WANTED
    book.create_sheet("Sums").append(["name", "a"])
    book["Sums"].append(["Ann", "=1+1"])
    book.save("a.xlsx")
    with pytest.raises(ValueError, match="sheet="):
        Instance.load("a.xlsx")
    with pytest.raises(ValueError, match="B2 is a formula"):
        Instance.load("a.xlsx", sheet="Sums")


def test_real_files(real_data):
    table = Instance.load(real_data / "data" / "household_items.csv")
    assert (table.n_agents, table.n_items) == (2876, 50)
    assert sum(Instance.load(path).n_agents for path in (real_data / "data" / "spliddit").glob("*.instance")) == 30


_odd = st.sampled_from(
    ["=1+1", "name", "entitlement", "Total", "12", " a ", "'a", "'=a", 'a,"b', "a;b", "@x", "id", "'"]
)
_names = st.lists(
    _odd | st.text(st.characters(categories="LNPS"), min_size=1, max_size=6), min_size=2, max_size=2, unique=True
)
_numbers = st.fractions(-(10**20), 10**20, max_denominator=1000) | st.sampled_from([Fraction(1234, 1000), 0, 1, 2])


@settings(max_examples=40)
@given(agents=_names, items=_names, values=st.lists(_numbers, min_size=4, max_size=4))
@pytest.mark.parametrize("ending", [".json", ".csv", ".tsv", ".xlsx"])
def test_save_round_trips(ending, agents, items, values):
    instance = Instance([values[:2], values[2:]], [1, 2], agent_names=agents, item_names=items)
    instance.save("a" + ending)
    assert Instance.load("a" + ending) == instance


def test_a_formula_stays_text():
    instance = Instance({"=cmd()": {"+a": 1, "-b": 2, "@c": 3}})
    instance.save("a.csv")
    instance.save("a.xlsx")
    header, row = csv.reader(Path("a.csv").read_text("utf-8-sig").splitlines())
    assert [row[0], *header[2:]] == ["'=cmd()", "'+a", "'-b", "'@c"]
    assert all(cell.data_type != "f" for row in openpyxl.load_workbook("a.xlsx").active for cell in row)
