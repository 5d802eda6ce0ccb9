"""The planner's own columns on Demand and Stock, carried into a workbook with other rows."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence

from carload._vocabulary import Item, shown
from carload_addin._reading.cells.names import total_of
from carload_addin._reading.layout.sheet import Sheet

REMINDER = "\u2190"  # starts a heading that is Carload's note of a new week
Key = tuple[Item, Hashable]  # what identifies a row: its item, and its week or its arrival
_Values = tuple[object, ...]


class OwnColumns:
    """The values in the columns that the planner has added to one sheet.

    A column that has one value for each item, like a buyer's name, is copied to the item's new
    rows. One that varies, like an order number, stays with its own row.
    """

    def __init__(self, sheet: Sheet | None = None, rows: Iterable[tuple[int, Key]] = ()) -> None:
        unread, cells = (sheet.unread_headings(), sheet.grid.rows) if sheet else ({}, {})
        columns = {
            at: heading
            for at, heading in unread.items()
            if total_of(heading) is None  # a total would no longer add up
            if not shown(heading).startswith(REMINDER)
        }
        self.headings = list(columns.values())
        self._by_item: defaultdict[Item, list[_Values]] = defaultdict(list)
        self._by_key: defaultdict[Key, list[_Values]] = defaultdict(list)
        for row, key in rows if columns else ():
            values = tuple(map(cells[row].get, columns))
            self._by_item[key[0]].append(values)
            self._by_key[key].append(values)
        self.is_by_row = [
            any(len({values[at] for values in rows}) > 1 for rows in self._by_item.values())
            for at in range(len(columns))
        ]

    @property
    def noted_items(self) -> list[Item]:
        """The items that have a value of their own, and so need a row even with no quantity."""
        return [item for item in self._by_item if any(self._of_new_row(item))]

    def of_item(self, item: Item) -> _Values:
        return self._joined(self._by_item.get(item, []))

    def of_rows(self, keys: Sequence[Key]) -> Iterator[_Values]:
        """The values for each new row. Where several old rows have become one, they are joined."""
        wanted, given = Counter(keys if self.headings else ()), Counter[Key]()
        for key in keys:
            if not (old := self._by_key.get(key)):
                yield self._of_new_row(key[0])
            elif len(old) == wanted[key]:
                yield old[given[key]]
                given[key] += 1
            else:
                yield self._joined(old)

    def _of_new_row(self, item: Item) -> _Values:
        first = self._by_item.get(item, [(None,) * len(self.headings)])[0]
        return tuple(None if own else v for v, own in zip(first, self.is_by_row, strict=True))

    def _joined(self, rows: list[_Values]) -> _Values:
        def joined(at: int) -> object:
            values = list(dict.fromkeys(row[at] for row in rows if row[at] is not None))
            return "; ".join(map(shown, values)) if len(values) > 1 else next(iter(values), None)

        return tuple(map(joined, range(len(self.headings))))
