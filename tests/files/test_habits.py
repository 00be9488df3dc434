"""A clean table, dressed in random combinations of people's habits, still reads as itself."""

import random
from fractions import Fraction
from typing import NamedTuple

import pytest
from sheets import content

from bidding_env import Instance, files


class Language(NamedTuple):
    name: str
    item: str
    value: str
    share: str
    id: str
    total: str
    average: str
    appraisal: str
    notes: str
    time: str


LANGUAGES = [
    Language(*words.split(","))
    for words in (
        "Name,Item,Value,Share,Student ID,Total points,Average,Appraised value,Notes,Timestamp",
        "Erbe,Gegenstand,Wert,Anteil,Nr.,Summe,Mittelwert,Schätzwert,Bemerkung,Zeitstempel",
        "Nom,Objet,Valeur,Pourcentage,Numéro,Total,Moyenne,Estimation,Remarques,Horodateur",
        "Nombre,Objeto,Valor,Cuota,DNI,Suma,Promedio,Tasación,Notas,Marca temporal",
        "Nome,Oggetto,Valore,Quota,Matricola,Totale,Mediana,Stima,Commenti,Informazioni cronologiche",
        "Naam,Voorwerp,Waarde,Aandeel,Volgnummer,Totaal,Gemiddelde,Taxatie,Opmerking,Tijdstempel",
        "Imię,Przedmiot,Wartość,Udział,Lp.,Razem,Średnia,Wycena,Uwagi,Sygnatura czasowa",
    )
]
# Most of these are in no word list, so the reader cannot lean on them.
PEOPLE = ["Ann", "Zoë", "Oisín", "Thandiwe", "Ruaridh K.", "Ömer", "Ben"]
ITEMS = ["Piano", "Barometer", "Kayak", "Samovar", "Loom, large", "Zither", "Atlas 1890"]
PARTS = {2: ["3/4", "1/4"], 3: ["1/2", "3/10", "1/5"], 4: ["2/5", "1/4", "1/4", "1/10"]}
AMOUNTS = [
    lambda amount: amount,
    lambda amount: f"${amount:,}.00" if amount else " $-   ",
    lambda amount: f"{amount:,},- €".replace(",", ".", amount >= 1000),
    lambda amount: f"{amount:,},00 zł".replace(",", "\u00a0", amount >= 1000),
    lambda amount: amount or "-",
]
WAYS_TO_WRITE_A_PART = [str, float, lambda part: f"{100 * part}%", lambda part: int(100 * part)]


def clean_table(draw):
    people = draw.sample(PEOPLE, draw.randint(2, 4))
    items = draw.sample(ITEMS, draw.randint(2, 5))
    values = [[draw.choice([0, 1, 1, 1, 1]) * draw.randrange(110, 3000, 10) for _ in items] for _ in people]
    entitlements = draw.choice([None, PARTS[len(people)]])
    return Instance(values, entitlements, agent_names=people, item_names=items)


def dressed(instance, draw, ending):
    """The rows of a table that means the instance."""
    words = draw.choice(LANGUAGES)
    amount = draw.choice(AMOUNTS)
    part = draw.choice(WAYS_TO_WRITE_A_PART)
    shares = None
    if len(set(instance.entitlements)) > 1:
        shares = [part(entitlement) for entitlement in instance.entitlements]
    if part is float and amount in AMOUNTS[2:4] and shares:
        shares = [str(share).replace(".", ",") for share in shares]
    layout = draw.choice([by_person, by_item, long])
    rows = layout(instance, words, amount, shares, draw)

    if layout is not long and draw.random() < 0.4:
        first = draw.choice([0, 1, 20230541])
        heading = words.id if first else ""
        ids = [heading, *range(first, first + len(rows) - 1)]
        rows = [[number, *row] for number, row in zip(ids, rows)]
    if draw.random() < 0.4:
        remarks = [words.notes, *(draw.choice(["", "ask again", "2 scratches"]) for _ in rows[1:])]
        rows = [[*row, remark] for row, remark in zip(rows, remarks)]
    if draw.random() < 0.3:
        rows[0] = [heading.upper() if heading in words else heading for heading in rows[0]]
    if ending != "json":
        rows = draw.choice([[], [["Grandmother's estate"], []]]) + rows
        rows += draw.choice([[], [[], ["As of May"]], [["* All values are our own guesses"]]])
    return rows


def summaries(lines, words, amount, draw):
    """A line of totals, of averages, both or neither."""
    crossing = list(zip(*lines))
    totals = [words.total, *(amount(sum(each)) for each in crossing)]
    averages = [words.average, *(amount(round(Fraction(sum(each), len(each)))) for each in crossing)]
    return draw.sample([totals, averages], draw.randint(0, 2))


def by_person(instance, words, amount, shares, draw):
    is_a_form = draw.random() < 0.3
    headings = [f"What is it worth? [{item}]" if is_a_form else item for item in instance.item_names]
    rows = [[words.name, *headings]]
    rows += [[name, *map(amount, values)] for name, values in zip(instance.agent_names, instance.values)]
    rows += summaries(instance.values, words, amount, draw)

    def add_column(position, cells):
        for row, cell in zip(rows, [*cells, "", ""]):
            row.insert(position, cell)

    if draw.random() < 0.4:
        add_column(len(rows[0]), [words.total, *(amount(sum(values)) for values in instance.values)])
    if shares:
        add_column(draw.choice([1, len(rows[0])]), [words.share, *shares])
    if is_a_form:
        add_column(0, ["E-mail", *(f"p{seat}@example.com" for seat in range(instance.n_agents))])
        add_column(0, [words.time, *["14.03.2025 10:22:31"] * instance.n_agents])
    return rows


def by_item(instance, words, amount, shares, draw):
    columns = list(zip(*instance.values))
    rows = [[words.item, *instance.agent_names]]
    rows += [[name, *map(amount, values)] for name, values in zip(instance.item_names, columns)]
    rows += summaries(columns, words, amount, draw)
    if draw.random() < 0.4:
        for row in rows:
            row.insert(1, words.appraisal if row is rows[0] else amount(draw.randrange(100, 900)))
    if shares:
        blanks = [""] * (len(rows[0]) - 1 - len(shares))
        rows.insert(draw.choice([1, len(rows)]), [words.share, *blanks, *shares])
    return rows


def long(instance, words, amount, shares, draw):
    rows = [[words.name, words.item, words.value, words.share]]
    for seat, person in enumerate(instance.agent_names):
        for item, value in zip(instance.item_names, instance.values[seat]):
            rows.append([person, item, amount(value), shares and shares[seat]])
    order = draw.sample(range(4), 4) if shares else draw.sample(range(3), 3)
    return [[row[index] for index in order] for row in rows]


@pytest.mark.parametrize(("ending", "n_tables"), [("csv", 300), ("xlsx", 60), ("json", 150)])
def test_a_dressed_table_reads_as_the_clean_one(ending, n_tables):
    for seed in range(n_tables):
        draw = random.Random(f"{ending} {seed}")
        instance = clean_table(draw)
        rows = dressed(instance, draw, ending)
        file = content(rows, ending, delimiter=draw.choice(",;\t"))
        assert files.read_bytes(file, f"{seed}.{ending}").instance == instance, rows


SCRAPS = [
    *("", "", "Name", "Item", "value", "Share", "entitlement", "Total", "Average", "ID", "Notes", "Max", "Timestamp"),
    *("Ann", "Ben", "Piano", "Why? [Rug]", "a@example.com", "1/2/2025", "n/a", "-", "#REF!", "50%", "1/3", "1,200"),
    *(0, 1, 2, 3, 50, -4, 0.5) * 3,
]
OPTIONS = [
    *({option: choice} for option, choices in files.CHOICES.items() for choice in choices),
    *({option: label} for option in ("drop", "keep", "pick", "entitlements_from") for label in ("column B", "row 2")),
]


def test_any_jumble_is_read_or_refused_and_every_suggestion_works():
    n_suggestions = 0
    for seed in range(600):
        draw = random.Random(seed)
        width = draw.randint(1, 4)
        rows = [draw.choices(SCRAPS, k=width) for _ in range(draw.randint(1, 4))]
        ending = draw.choice(["csv", "csv", "json"])
        file = content(rows, ending)
        options = draw.choice([{}, draw.choice(OPTIONS)])
        try:
            reading = files.read_bytes(file, f"a.{ending}", **options)
            choices = [choice for note in reading.notes for choice in note.choices]
        except files.ReadingError as error:
            choices = error.choices
        for choice in choices:
            files.read_bytes(file, f"a.{ending}", **choice.options)
            n_suggestions += 1
    assert n_suggestions > 100
