"""The Stock sheet, and the obsolete parts that exports list there and on Demand."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

import pandas as pd

from carload._vocabulary import PAST_DUE, STOCK, Item, figure, nearest, schema, shown
from carload_addin._reading.calendar.horizon import Horizon, Located
from carload_addin._reading.calendar.periods import month_or_week, period_spelled
from carload_addin._reading.cells.grid import Cell
from carload_addin._reading.cells.names import key, total_of
from carload_addin._reading.demand.orders import Order, netted
from carload_addin._reading.layout.doubts import ON_HAND, give_back_namesakes, warn_of_repeats
from carload_addin._reading.layout.rows import RowFinder, is_mark
from carload_addin._reading.layout.sheet import Reader, Sheet
from carload_addin._reading.own_columns.units import find_units
from carload_addin._reading.sheets.context import Context, locate
from carload_addin._reading.telling import Weight

_LIKENESS = 0.7  # of a slip to the right name
_MOST_SLIPS = 50  # more unknown parts are the rest of a warehouse


def read_stock(sheet: Sheet, context: Context) -> tuple[pd.DataFrame, list[Order]]:
    """The stock, and the past due demand that stands on this sheet as stock below zero."""
    give_back_namesakes(sheet, context.horizon, by_day=context.by_day)
    RowFinder(sheet, context.is_known(STOCK)).find(needs_values=True)
    context.aliases.apply_rulings(sheet)
    readers = context.name_readers(sheet)
    readers["Arrives"] = _arrival_reader(sheet, context)
    frame = sheet.frame(STOCK.columns, readers)
    figures = [name for name in ("Quantity", "Minimum") if name in frame]
    items = {row: (place, part) for row, place, part in frame[["Location", "Product"]].itertuples()}
    find_units(sheet, context, items)
    for name in figures if sheet.factors else ():
        values = list(map(sheet.converted, frame.index, frame[name]))
        frame[name] = pd.Series(values, frame.index, dtype=object)
    warn_of_repeats(sheet, items, sheet.typed("Arrives"))
    live = {row for row, *held in frame[figures].itertuples() if any(held)}
    frame = frame.drop(index=list(dead_rows(sheet, context, items, live)))
    if not context.is_import:
        frame = frame.drop(index=list(_leftovers(sheet, context, frame)))
    _net_batches(sheet, frame, is_import=context.is_import)
    backlog = _backlog(sheet, frame, context)
    context.typed_stock = frame.reindex(columns=[c.name for c in STOCK.columns]).astype(object)
    frame.loc[list(backlog), "Quantity"] = 0
    return frame, list(backlog.values())


def _arrival_reader(sheet: Sheet, context: Context) -> Reader:
    if not (horizon := context.horizon):
        return lambda cell: None  # Capacity's own fault has been told
    located = locate(sheet, horizon, "Arrives")
    _question_months(sheet, located, horizon)

    def read(cell: Cell) -> object:
        value = sheet.value(cell)
        if key(value) in ON_HAND:
            return None
        place, week = located.place(value), located.weeks[value]
        if place >= 0:
            is_dated = context.by_day or week.is_date
            if is_dated and horizon.first_day and week.is_one_day:
                return week.day
            return horizon.due_in(place, week.label, by_day=is_dated)
        if context.settings.demand_is == "open" and horizon.first_day:
            # The day on which a car arrived says whether a release has counted it.
            return week.day if week.is_one_day else horizon.start_of(place)
        return None

    return read


def _question_months(sheet: Sheet, located: Located, horizon: Horizon) -> None:
    """Warn of an arrival such as 2027-04 that falls outside the horizon, and may be a month."""
    guesses, start = {}, horizon.first_day
    for value, place in located.places.items():
        if not start or 0 <= place < len(horizon.labels):
            continue
        month = period_spelled(value, start) or month_or_week(horizon.in_full(value))
        if month and month.last >= start:
            read = "on hand" if place < 0 else "arriving after the last week"
            guesses[value] = (
                f"'{shown(value)}' is not read as {month}, and the row counts as {read}. "
                "Type the date of its arrival."
            )
    sheet.tell.guessed(sheet.cells_with("Arrives", guesses), guesses)


def _on_hand(frame: pd.DataFrame) -> Iterator[tuple[int, Item, float]]:
    """The row, the item and the quantity of all stock that is not still on its way."""
    rows = frame.reindex(columns=["Location", "Product", "Quantity", "Arrives"]).itertuples()
    for row, place, product, held, arrives in rows:
        if isinstance(held, int | float) and pd.isna(arrives):
            yield row, (place, product), held


def _net_batches(sheet: Sheet, frame: pd.DataFrame, *, is_import: bool) -> None:
    """Take a batch below zero off the item's other batches, and leave out a sum of its batches.

    The plant cannot owe itself parts. So an export's net below zero is read as 0 there, and a typed
    one is left for the checks to refuse.
    """
    batches: defaultdict[Item, dict[int, float]] = defaultdict(dict)
    for row, item, held in _on_hand(frame):
        if is_import or item[0] == schema.PLANT:
            batches[item][row] = held
    sums = [own for own in batches.values() if is_import and _ends_in_its_sum(sheet, own)]
    if any(len(own) > 2 for own in sums):  # two equal rows alone may be two pallets
        frame.loc[[own.popitem()[0] for own in sums], "Quantity"] = 0
    for (place, product), own in batches.items():
        if min(own.values()) >= 0:
            continue
        in_turn = sorted(own, key=lambda row: own[row] >= 0)
        quantities, lacking = netted(map(own.__getitem__, in_turn))
        if lacking and not (is_import and place == schema.PLANT):
            continue
        frame.loc[in_turn, "Quantity"] = quantities
        sheet.left_out |= dict.fromkeys(in_turn, "Below zero, or cancelled by such a batch")
        if lacking:
            message = f"Plant stock of {product} totals {figure(-lacking)}, and is read as 0."
            sheet.tell.warn(
                Weight.ASSUMED, [(in_turn[0], sheet.columns["Quantity"])], message, "< 0"
            )


def _ends_in_its_sum(sheet: Sheet, batches: dict[int, float]) -> bool:
    """Whether an item's last row is a subtotal: it equals the others together, and has no batch."""
    *others, last = batches
    cells = sheet.grid.rows
    is_sum = bool(others) and math.isclose(sum(batches.values()), 2 * batches[last])
    named = {at for at, v in cells[last].items() if not is_mark(v) and total_of(v) is None}
    return is_sum and all(cells[row].keys() - named for row in others)


def _backlog(sheet: Sheet, frame: pd.DataFrame, context: Context) -> dict[int, Order]:
    """The past due demand of each row whose destination is below zero, and so is owed parts."""
    destinations, products = context.registers["Destinations"], context.registers["Products"]
    backlog = {
        row: Order(place, product, PAST_DUE, -held)
        for row, (place, product), held in _on_hand(frame)
        if held < 0 and destinations.find(place) and products.find(product)
    }
    if backlog:
        place, product, _, owed, *_ = next(iter(backlog.values()))
        message = (
            f"{place} has {figure(-owed)} of {product}. Stock below zero is read as "
            f"{figure(owed)} past due. If Demand includes that backlog already, type 0 here."
        )
        sheet.tell.warn(Weight.MOVED, ((r, sheet.columns["Quantity"]) for r in backlog), message)
    return backlog


def dead_rows(sheet: Sheet, context: Context, items: dict[int, Item], live: set[int]) -> set[int]:
    """The rows to leave out: they have no quantity, and a name that is unknown and unused."""
    dead, idle = set(), {row: item for row, item in items.items() if row not in live}
    for at, column in enumerate(sheet.table.columns[:2] if idle else ()):
        register, used = context.register(column), {key(items[row][at]) for row in live}
        for row, item in idle.items():
            is_dead = item[at] and key(item[at]) not in used and not register.find(item[at])
            if is_dead and (cell := sheet.cell(row, column.name)):
                dead.add(row)
                message = (
                    f"'{item[at]}' is unknown, and has no quantity, so the row is left out. "
                    f"If it is to stay, add it to {column.lists[0]}."
                )
                sheet.tell.warn(Weight.REMARK, [cell], message, "dead")
    return dead


def _leftovers(sheet: Sheet, context: Context, stock: pd.DataFrame) -> set[int]:
    """The rows of Stock that hold an obsolete part. Any other unknown part is an error."""
    products = context.registers["Products"].names
    is_known = stock["Product"].isin(products)
    if is_known.all():
        return set()
    unknown = stock[~is_known].reindex(columns=["Location", "Product", "Minimum"])
    held = stock[is_known].groupby("Location")["Product"].agg(set).to_dict()
    absent = {place: set(products) - parts for place, parts in held.items()}
    strangers = Counter(unknown["Location"])

    def is_dead(place: object, product: object) -> bool:
        if key(product) in context.dead_names:
            return True
        # Too many to be other names for the parts that have no stock there.
        if place not in absent or strangers[place] <= len(absent[place]):
            return False
        return len(unknown) > _MOST_SLIPS or not nearest(product, absent[place], _LIKENESS)

    rows = {
        row: product
        for row, place, product, minimum in unknown.itertuples()
        if product and (pd.isna(minimum) or not minimum) and is_dead(place, product)
    }
    if rows:
        message = (
            f"'{rows[min(rows)]}' is not on Products, so its stock is left out. If it is one of "
            "ours, add it there or on Aliases."
        )
        sheet.tell.warn(Weight.MISREAD, ((r, sheet.columns["Product"]) for r in rows), message)
    return set(rows)
