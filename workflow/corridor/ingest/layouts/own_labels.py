"""A typed row's labels: those that it leaves to the rows above, and those that have a default."""

from corridor.catalogue.observations import COUNTRY, UNSTATED_AREA
from corridor.ingest.layouts.own_header import unit_in
from corridor.ingest.layouts.reading import Reading
from corridor.ingest.text.cells import is_error, is_missing, without_marks
from corridor.ingest.text.names import (
    INDICATOR_NAMES,
    POPULATION_NAMES,
    UNAIDS,
    age_range,
    area_name,
    folded,
    population_and_age,
    unaids_release,
)
from corridor.ingest.text.qualifiers import qualifiers_in
from corridor.populations.declaration import DECLARED, NATIONAL_POPULATIONS
from corridor.populations.roles import usual_age

LABELS = ("source", "indicator", "population", "sex", "area", "age", "unit", "release", "country")
_NAMING = ("source", "indicator", "population")
_DITTO = ('"', "''", "\u201d", "\u3003", "ditto", "do.", "same", "as above")
Labels = dict[str, str]


def carried_down(row: Labels, above: Labels, reading: Reading) -> Labels:
    """A row that does not say what it is a figure of goes on from above, as merged cells do."""
    taken = [name for name in row if row[name].casefold() in _DITTO and name != "note"]
    left_out = [name for name in _NAMING if row.get(name) == "" and above.get(name)]

    def is_same(name: str) -> bool:
        return name in left_out or name in taken or row.get(name) == above.get(name)

    if left_out:
        goes_with = {
            "area": True,
            "country": True,
            "release": is_same("source"),
            "unit": is_same("indicator"),
            "age": is_same("indicator") and (is_same("population") or _is_national(row)),
        }
        left_out += [name for name, does in goes_with.items() if does and row.get(name) == ""]
    carried = {name: above[name] for name in (*left_out, *taken) if above.get(name)}
    if carried:
        reading.note("Labels left empty were carried down from the row above. Numbers never are.")
    return row | carried


def completed(row: Labels, column_holds: dict[str, set[str]], reading: Reading) -> Labels:
    """In our own words. Raises ValueError where an empty cell could mean two things."""
    for name in (name for name in (*LABELS, "year") if is_error(row.get(name, ""))):
        raise ValueError(f"its {name} is {row[name]}, a spreadsheet's error. Mend that cell")
    row = row | _indicator(row) | _population(row)
    row["area"] = without_marks(row["area"])
    indicator, population = row["indicator"], row["population"]
    is_national = population in NATIONAL_POPULATIONS
    if is_missing(row["area"]):
        others = {area for area in column_holds["area"] if area_name(area) != COUNTRY}
        if is_national and others:
            raise ValueError(
                f"it has no area, and other rows are for {min(others)}, so it may not be "
                "national. Write Kenya, or its place"
            )
        # A study of a key population is seldom national, and a local one is given less weight.
        row["area"] = COUNTRY if is_national else UNSTATED_AREA
        reading.note(f"Rows for {population} with no area are read as '{row['area']}'.")
    if is_national and is_missing(row["age"]) and (age := usual_age(indicator, population)):
        if others := {age_range(a) for a in column_holds[f"age of {indicator}"]} - {age}:
            raise ValueError(
                f"it has no age, and other rows are for {min(others)}. Write {age}, or its ages"
            )
        row["age"] = age
        reading.note(f"Rows of {indicator} with no age are read as {age}.")
    if (release := unaids_release(row["source"])) is not None and is_national:
        row |= {"source": UNAIDS, "release": row["release"] or release}
    return row


def indicator_of(text: str) -> str:
    return INDICATOR_NAMES.get(folded(text)) or INDICATOR_NAMES.get(folded(unit_in(text)[0]), text)


def _is_national(row: Labels) -> bool:
    return population_and_age(row.get("population", ""))[0] in NATIONAL_POPULATIONS


def _indicator(row: Labels) -> Labels:
    text = row["indicator"]
    unit = "" if folded(text) in INDICATOR_NAMES else unit_in(text)[1]
    unit = "" if qualifiers_in(unit).values.keys() - {"currency", "scale"} else unit
    return {"indicator": indicator_of(text), "unit": row["unit"] or unit}


def _population(row: Labels) -> Labels:
    population, age = population_and_age(row["population"])
    if age and not is_missing(row["age"]) and age_range(row["age"]) != age:
        raise ValueError(f"'{row['population']}' conflicts with the age {row['age']}. Correct one")
    typed = row.get("sex", "")
    sex = {"f": "women", "m": "men"}.get(folded(typed)) or POPULATION_NAMES.get(folded(typed))
    if sex in ("women", "men"):
        sexes = DECLARED[population].sexes if population in DECLARED else {population}
        if population in ("", "adults"):
            population = sex
        elif sexes != {sex}:
            raise ValueError(f"no model takes {sex} alone among {population}. Remove the row")
    elif sex == "adults" or folded(typed) in ("both", "all", "total"):
        whole = {"all": "all_ages", "0-14": "children"}.get(age_range(row["age"]), "adults")
        population = population or whole
    elif not is_missing(typed):
        raise ValueError(f"the sex '{typed}' is not known. Write female, male or both")
    return {"population": population, "age": age or row["age"]}
