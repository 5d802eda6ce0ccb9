"""Find a table's header row, and which column is which."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple

from carload._vocabulary import CAPACITY, DEMAND, STOCK, Column, Table, schema
from carload_addin._reading.calendar.labels import span_headed
from carload_addin._reading.cells.grid import Grid
from carload_addin._reading.cells.names import bare, heading_key, key

DEPARTURE = "Departure"  # on Aliases, a heading over the dates on which cars must leave

SEARCHED_ROWS = 200
_PIVOT_SUM = heading_key("Sum of Quantity")
# Where several headings name one column, the best has it.
_BY_DEPARTURE, _BY_ALIAS, _BY_LOOSE_ALIAS, _BY_NAME, _BY_SENSE = range(5)


class _Claim(NamedTuple):
    """A heading that may name a column of the table. The lowest rank gets the column."""

    column: Column
    at: int
    rank: int


@dataclass(frozen=True)
class Header:
    row: int
    columns: dict[str, int]
    repeats: list[tuple[str, int]]
    headings: dict[int, object]  # by column
    displaced: dict[str, int] = field(default_factory=dict)  # by an alias of the same name
    chosen: frozenset[str] = frozenset()  # the columns that the planner has picked, on Aliases

    @cached_property
    def others(self) -> dict[int, object]:
        """The headings that the schema does not have."""
        taken = {*self.columns.values(), *(at for _, at in self.repeats), *self.displaced.values()}
        return {at: text for at, text in self.headings.items() if at not in taken}


def find_header(
    grid: Grid, table: Table, aliases: Mapping[str, list[str]] | None = None
) -> Header | None:
    """The first of the rows that name the most columns, required ones before optional ones.

    `aliases` has our names for the `key` of each of theirs.
    """
    claims = partial(_claims, table=table, aliased=_aliased(table, aliases or {}))

    def score(row: int) -> tuple[int, int, bool]:
        named = claims(cells := grid.rows[row])
        required = {claim.column.name: not claim.column.optional for claim in named}
        # Above a table of one column, the title "Destinations" is not the heading "Destination".
        exact = any(key(cells[claim.at]) == key(claim.column.name) for claim in named)
        return sum(required.values()), len(required), exact

    row = max(islice(grid.rows, SEARCHED_ROWS), key=score, default=0)
    named = claims(grid.rows.get(row, {}))
    return _header(grid, table, row, named) if named else None


def _aliased(table: Table, aliases: Mapping[str, list[str]]) -> dict[str, tuple[Column, int]]:
    """The column and the rank that Aliases gives each heading, as spelled and without its marks."""
    known = {heading_key(column.name): (column, _BY_ALIAS) for column in table.columns}
    if table is STOCK:
        known["destination"] = known["location"]
    elif table is DEMAND:
        known[heading_key(DEPARTURE)] = (table["Week"], _BY_DEPARTURE)
    exact = {
        theirs: min(found, key=lambda claim: claim[1])
        for theirs, ours in aliases.items()
        if (found := [known[name] for name in map(heading_key, ours) if name in known])
    }
    return {bare(text): (column, _BY_LOOSE_ALIAS) for text, (column, _) in exact.items()} | exact


def _claims(
    cells: dict[int, object], table: Table, aliased: dict[str, tuple[Column, int]]
) -> list[_Claim]:
    known = {heading_key(column.name): column for column in table.columns}
    texts = {at: text for at, text in cells.items() if isinstance(text, str)}
    found = []
    for at, text in texts.items():
        if alias := aliased.get(key(text)) or aliased.get(bare(text)):
            found.append(_Claim(alias[0], at, alias[1]))
        elif column := known.get(heading_key(text)):
            found.append(_Claim(column, at, _BY_NAME))
        elif table in (CAPACITY, DEMAND, schema.FIRM) and span_headed(text):
            found.append(_Claim(table["Week"], at, _BY_SENSE))
    # Beside another date, a plain Date may be that of the order.
    dates = [at for at, text in texts.items() if "date" in key(text)] if table is DEMAND else []
    if len(dates) == 1 and key(texts[dates[0]]) == "date" and all(c.at != dates[0] for c in found):
        found.append(_Claim(table["Week"], dates[0], _BY_SENSE))
    # With no Product beside it, Sum of Quantity is a pivot's caption.
    if "quantity" in known and any(claim.column.name == "Product" for claim in found):
        sums = (at for at, text in texts.items() if heading_key(text) == _PIVOT_SUM)
        found += [_Claim(known["quantity"], at, _BY_SENSE) for at in sums]
    if table is DEMAND and all(claim.column.name != "Quantity" for claim in found):
        return [claim for claim in found if claim.rank != _BY_SENSE]
    return found


def _header(grid: Grid, table: Table, row: int, claims: list[_Claim]) -> Header:
    found: dict[str, int] = {}
    repeats, displaced, best = [], {}, {}
    for column, at, rank in sorted(claims, key=lambda claim: claim.rank):
        if found.setdefault(column.name, at) == at:
            best[column.name] = rank
        elif rank == best[column.name] != _BY_SENSE:
            repeats.append((column.name, at))
        elif rank == _BY_NAME:
            displaced[column.name] = at
    headings, below = grid.rows[row], grid.rows.get(row + 1, {})
    # A header of two rows: "Week" stands over the weeks, or "Lines" over the lines.
    over = "line" if table in schema.WITH_LINES else "week" if table is DEMAND else None
    spanning = (headings[at] for at in below if at in headings)
    spanned = {"week" if span_headed(text) else heading_key(text) for text in spanning}
    beside = {name: at for name, at in found.items() if at not in below}
    if "Quantity" not in found and spanned == {over} and beside:
        return Header(row + 1, beside, repeats, dict(sorted((headings | below).items())))
    chosen = frozenset(name for name, rank in best.items() if rank < _BY_NAME)
    return Header(row, found, repeats, headings, displaced, chosen)
