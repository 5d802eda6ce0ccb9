"""Look at what each unread column of Demand and Stock holds, and tell of those that matter.

Statuses, other figures, other dates and codes may each change what a row means. Every warning
gives the row of Aliases that settles it.
"""

import re

from carload._vocabulary import DEMAND, shown
from carload_addin._reading.calendar.dates import YEARS
from carload_addin._reading.calendar.horizon import Horizon
from carload_addin._reading.cells.names import key
from carload_addin._reading.cells.numbers import number_in
from carload_addin._reading.layout.header import DEPARTURE, EXTRA_QUANTITY, SHIPPED_QUANTITY
from carload_addin._reading.layout.sheet import OwnColumn, Sheet
from carload_addin._reading.own_columns import words
from carload_addin._reading.own_columns.kinds import (
    has_digits,
    is_code,
    is_named_harmless,
    is_status,
    question_codes,
    question_status,
)
from carload_addin._reading.sheets.context import Context
from carload_addin._reading.telling import Ruling, Weight, alias_row

_CODE = re.compile(r"\d{5,6}([.,]\d+)?")  # more often than a date's serial or a year's week


def question_contents(sheet: Sheet, context: Context, told: set[int]) -> None:
    """Check each unread column, except those in `told`, which have a notice already."""
    if sheet.missing:
        return
    for at, name in sheet.header.displaced.items():
        if at not in sheet.harmless and not context.is_import:  # Import log says it
            message = (
                f"This column is not read: Aliases says that '{shown(sheet.heading(name))}' is "
                f"{name}. If that is right, add to Aliases: {alias_row(name, Ruling.HARMLESS)}."
            )
            sheet.tell.warn(Weight.ASSUMED, [(sheet.header.row, at)], message)
    # In the wide form, unread figures may be a lost week, which has a notice of its own.
    is_wide = sheet.table is DEMAND and "Week" not in sheet.columns
    asked: list[OwnColumn] = []
    for whole in sorted((c for c in sheet.own_columns() if c.at not in told), key=has_digits):
        column = whole.of_rows(sheet.counted_rows)
        ruled = set(context.aliases.rulings_on(whole.distinct, whole.heading))
        settled = ruled | question_status(sheet, whole, ruled)
        are_codes = settled or column.at in sheet.roles or is_status(whole)
        if is_wide or are_codes or not context.horizon:
            question_codes(sheet, column, settled, asked, context)
        elif holds_dates(column, context.horizon, may_be_arrivals=sheet.table is not DEMAND):
            if words.NO_ARRIVAL.search(column.title):  # the dates of two versions of a schedule
                question_codes(sheet, column, settled, asked, context)
            elif "Week" not in sheet.header.chosen:
                _question_dates(sheet, column, context)
        elif not (
            _question_periods(sheet, column)
            or question_codes(sheet, column, settled, asked, context)
        ):
            _question_figures(sheet, whole)


def _question_figures(sheet: Sheet, column: OwnColumn) -> None:
    """Warn of figures beside Quantity that may change it, such as what has been delivered."""
    title = column.title
    is_time = words.TIME.search(title) and not words.QUANTITY.search(title)
    if is_time or is_named_harmless(column) or not column.holds_figures or is_code(column):
        return
    quantities = sheet.filled(sheet.columns.get("Quantity", 0))
    numbers = {value: number_in(value) for value in {*column.distinct, *quantities.values()}}
    pairs = {
        row: (number, numbers.get(quantities.get(row)) or 0)
        for row, value in column.values.items()
        if (number := numbers[value]) is not None
    }
    if is_code(column, digits=4) and all(number > quantity for number, quantity in pairs.values()):
        return
    # A figure that only repeats Quantity says nothing, unless it says that all of that is gone.
    is_gone = words.dead(sheet.table).search(title)
    # An open quantity repeats Quantity until its row has been shipped, and is then 0.
    shares = {number / quantity for number, quantity in pairs.values() if quantity}
    counts_zero = words.STILL_LEFT.search(title) or ({0, 1} <= shares and not is_gone)
    rows = [row for row, (n, own) in pairs.items() if (n or counts_zero) and (n != own or is_gone)]
    # Firm and forecast columns take turns. A running total or an authorisation fills every row.
    takes_turns = (
        sheet.table is DEMAND
        and any(number and not quantity for number, quantity in pairs.values())
        and any(not numbers.get(column.values.get(row)) for row in sheet.counted_rows)
    )
    is_settled = "Quantity" in sheet.header.chosen and not (is_gone or counts_zero or takes_turns)
    if is_settled or not rows:
        return
    name = "A column with no heading" if column.heading is None else column.name
    wanted = "what is still to be shipped" if sheet.table is DEMAND else "what can be used"
    theirs, ours = map(shown, pairs[rows[0]])
    message = (
        f"{name} is not read. Row {rows[0]} has {theirs} in that column, but its Quantity of "
        f"{ours} is planned. Check that Quantity holds {wanted}."
    )
    # Larger figures under an unknown heading may well be money.
    is_part = all(number <= quantity for number, quantity in pairs.values())
    may_be_quantity = is_part or words.QUANTITY.search(title)
    if is_gone and is_part and sheet.table is DEMAND:
        shipped = alias_row(column.heading, SHIPPED_QUANTITY)
        message += f" To have this column taken off Quantity, add to Aliases: {shipped}."
    elif is_gone:
        message += " If Quantity includes these figures, subtract them from it." * is_part
    elif column.heading is not None and takes_turns and not counts_zero:
        extra = alias_row(column.heading, EXTRA_QUANTITY)
        message += f" If this column is demand too, add to Aliases: {extra}."
    elif column.heading is not None and may_be_quantity:
        message += f" If this column holds that, {_alias_for(sheet, column, 'Quantity')}."
    sheet.tell.warn(Weight.MISREAD, [(sheet.header.row, column.at)], message + column.if_harmless)


def _alias_for(sheet: Sheet, column: OwnColumn, name: str) -> str:
    """The words that tell the planner which row of Aliases makes this column one of ours."""
    if column.heading is None:
        return f"head it {name}"
    if name in sheet.header.chosen:
        old = shown(sheet.heading(name))
        return f"change the row for '{old}' on Aliases to: {alias_row(column.heading, name)}"
    return f"add to Aliases: {alias_row(column.heading, name)}"


def holds_dates(column: OwnColumn, horizon: Horizon, *, may_be_arrivals: bool = False) -> bool:
    """Whether most values are dates. Under a heading such as ETA, a week's number is one."""
    title, sample = column.title, column.sample
    is_arrival = may_be_arrivals and words.ARRIVAL.search(title)
    weeks = horizon.locate(sample).weeks.values()
    if is_arrival and not words.QUANTITY.search(title):
        dates = [week for week in weeks if not week.is_name]
    else:
        dates = [
            w for w in weeks if w.day and w.day.year in YEARS and not _CODE.fullmatch(key(w.label))
        ]
    return bool(dates) and 2 * len(dates) >= len(sample)


def _question_dates(sheet: Sheet, column: OwnColumn, context: Context) -> None:
    """Warn of coming dates that differ from the row's own week or, by the day, from its day."""
    horizon, is_stock = context.calendar.horizon, sheet.table is not DEMAND
    name, today = "Arrives" if is_stock else "Week", context.settings.starts_on or horizon.first_day
    own = dict(zip(sheet.rows, sheet.typed(name), strict=True))
    located, times = horizon.locate({*column.distinct, *own.values()} - {None}), {}
    for value, week in located.weeks.items():
        place = located.places.get(value, 0 if is_stock and not week.is_name else -1)
        has_arrived = is_stock and today and week.day and week.is_date and week.day <= today
        if place >= 0 and not has_arrived:
            times[value] = week.day if context.by_day and week.is_date else place
    cells = [c for c, v in column.cells_with(times).items() if times[v] != times.get(own[c[0]])]
    if cells := [cell for cell in cells if not (is_stock and own[cell[0]])]:
        read_as = "counts as on hand" if is_stock else "is due by its Week"
        says = "it arrives" if is_stock else "it is needed"
        message = (
            f"{shown(sheet.value(cells[0]))} is not read, and the row {read_as}. If {column.name} "
            f"says when {says}, {_alias_for(sheet, column, name)}."
        )
        if not is_stock and column.heading is not None:
            departure = alias_row(column.heading, DEPARTURE)
            message += f" If it says when cars must leave, add: {departure}."
        sheet.tell.warn(Weight.MISREAD, cells, message + column.if_harmless)


def _question_periods(sheet: Sheet, column: OwnColumn) -> bool:
    """Warn of rows that this column marks as months. Returns whether it has warned."""
    kinds = set(map(key, column.sample))
    if sheet.table is DEMAND and kinds != {"m"} and kinds <= words.A_MONTH | words.A_DAY_OR_WEEK:
        message = (
            "This row is marked as a month, but only its Week is read. To spread its demand over "
            "the month, type the month under Week, as in Apr 2027."
        )
        months = {value for value in column.distinct if key(value) in words.A_MONTH}
        sheet.tell.warn(Weight.MISREAD, column.cells_with(months), message + column.if_harmless)
        return bool(months)
    return False
