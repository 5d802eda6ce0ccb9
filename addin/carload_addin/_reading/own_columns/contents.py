"""Look at what each unread column of Demand and Stock holds, and tell of those that matter.

Statuses, other figures, other dates and codes may each change what a row means. Every warning
gives the row of Aliases that settles it.
"""

import re
from collections import Counter

from carload._vocabulary import DEMAND, count, listing, shown
from carload_addin._reading.calendar.dates import is_weekday
from carload_addin._reading.calendar.horizon import Horizon
from carload_addin._reading.cells.names import clean, key, unaccented
from carload_addin._reading.cells.numbers import number_in
from carload_addin._reading.layout.header import DEPARTURE
from carload_addin._reading.layout.sheet import OwnColumn, Sheet
from carload_addin._reading.own_columns import words
from carload_addin._reading.own_columns.units import unit_named
from carload_addin._reading.sheets.context import Context
from carload_addin._reading.telling import Ruling, Weight, alias_row

_MOST_CODES = 8
_LONG_NUMBER = re.compile(r"\d{4}")  # of an order, a batch or a date

_MOST_STATUSES = 30  # a column with more distinct values is free text
_MOST_WORDS = 3  # of a status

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
    for whole in (column for column in sheet.own_columns() if column.at not in told):
        column = whole.of_rows(sheet.counted_rows)
        ruled = set(context.aliases.rulings_on(whole.distinct, whole.heading))
        settled = ruled | _question_status(sheet, whole, ruled)
        are_codes = settled or column.at in sheet.roles or _is_status(whole)
        if is_wide or are_codes or not context.horizon:
            _question_codes(sheet, column, settled, context)
        elif holds_dates(column, context.horizon, may_be_arrivals=sheet.table is not DEMAND):
            if words.NO_ARRIVAL.search(column.title):  # the dates of two versions of a schedule
                _question_codes(sheet, column, settled, context)
            elif "Week" not in sheet.header.chosen:
                _question_dates(sheet, column, context)
        elif not (
            _question_periods(sheet, column) or _question_codes(sheet, column, settled, context)
        ):
            _question_figures(sheet, whole)


def _question_codes(
    sheet: Sheet, column: OwnColumn, settled: set[object], context: Context
) -> bool:
    """Warn of a few codes that tell an item's rows apart, since not all of those rows may count.

    The values that are `settled` have a row on Aliases, or a warning, already.
    """
    if not _may_be_codes(sheet, column, context):
        return False
    codes = {row: column.values.get(row) for row in sheet.rows if row in sheet.counted_rows}
    codes = {row: code for row, code in codes.items() if code not in settled}
    if len(set(codes.values())) < 2 or not (rows := _split(sheet, column, codes, context)):
        return False
    rows_of = Counter(code for code in codes.values() if code is not None)
    # The example is the rarest code, as shipments and short-term calls are in a schedule.
    example = min((codes[row] for row in rows if codes[row] is not None), key=rows_of.__getitem__)
    spelled = {code: _spelled(sheet, column, code) for code in rows_of}
    listed = listing(
        (f"'{spelled[c]}' in {count(n, 'row')}" for c, n in rows_of.items()), _MOST_CODES
    )
    message = (
        f"Rows of one product are of different kinds under {column.name}, and all are added "
        f"together: {listed}. If the rows marked '{shown(example)}' do not count, add to Aliases: "
        f"{alias_row(spelled[example], Ruling.SKIP)}."
    )
    if sheet.table is DEMAND:
        message += (
            " If they are a short-term schedule that replaces the other rows within its dates, "
            f"add: {alias_row(spelled[example], Ruling.SHORT_TERM)}."
        )
    message += " Any other kind can be named in the same way."
    sheet.tell.warn(Weight.MISREAD, [(rows[-1], column.at)], message + column.if_harmless)
    return True


def _may_be_codes(sheet: Sheet, column: OwnColumn, context: Context) -> bool:
    """Whether a column holds a few codes, and not order numbers or batches, which all count."""
    texts, title = [key(value) for value in column.sample], column.title
    is_measure = column.holds_figures and words.QUANTITY.search(title)
    if len(texts) > _MOST_CODES or is_measure or words.MONEY_OR_SIZE.search(title):
        return False
    if all(map(unit_named, texts)):
        return False
    is_number = all(_LONG_NUMBER.search(text) for text in texts)
    if not is_number and not is_named_harmless(column):
        return True
    if sheet.table is not DEMAND:
        return False
    comes_again = len(column.values) > len(texts)
    if any(map(str.isdigit, "".join(texts))):  # such as the numbers of two versions of a schedule
        return comes_again and context.is_import
    return comes_again or not _is_remark(column)


def _is_remark(column: OwnColumn) -> bool:
    return bool(words.NOTE.search(column.title) or words.DESCRIPTION.search(column.title))


def _split(
    sheet: Sheet, column: OwnColumn, codes: dict[int, object], context: Context
) -> tuple[int, int] | None:
    """Find two rows with the same item and date, but different codes in this column.

    In an import the same week is enough, since a week's forecast may bear any day's date. If a code
    is an unknown word, which may mark a shipment, the dates are not compared at all.
    """
    places, products, dates = (sheet.typed(c.name) for c in sheet.table.columns if not c.numeric)
    if context.is_import and sheet.table is DEMAND and context.horizon:
        dates = list(map(context.horizon.locate(set(dates) - {None}).places.get, dates))
        texts = [unaccented(code) for code in set(codes.values()) - {None}]
        are_known = all(
            words.LIVE.match(t) or t in words.A_DAY_OR_WEEK or is_weekday(t) for t in texts
        )
        if not (are_known or _is_remark(column) or any(map(str.isdigit, "".join(texts)))):
            dates = [None] * len(dates)
    firsts: dict[tuple[object, ...], int] = {}
    for row, *about in zip(sheet.rows, places, products, dates, strict=True):
        first = firsts.setdefault(tuple(about), row) if row in codes else row
        if key(codes.get(first)) != key(codes.get(row)):
            return first, row
    return None


def _spelled(sheet: Sheet, column: OwnColumn, value: object) -> str:
    """The value as Their name on Aliases. Its heading is added if other columns may have it too."""
    text, rows = clean(value), sheet.grid.rows
    is_unsure = len(text) < 3 or text[0].isdigit() or key(text) in words.YES | words.NO
    is_unsure = is_unsure or any(
        other == value and at != column.at for row in rows.values() for at, other in row.items()
    )
    if is_unsure and column.heading is not None:
        return f"{clean(column.heading).replace(':', '')}: {text}"
    return text


def _question_status(sheet: Sheet, column: OwnColumn, ruled: set[object]) -> set[object]:
    """Warn of statuses such as Cancelled that Aliases has not `ruled` on, and return them.

    Such a row still counts, since leaving out a live order on a guess would stop a line.
    """
    title, dead_words = column.title, words.dead(sheet.table)
    if words.DESCRIPTION.search(title) and not words.STATUS.search(title):
        return set()
    dead: set[object]
    unknown: set[object] = set()
    if is_free_text := len(column.distinct) > _MOST_STATUSES:
        dead = {v for v in column.distinct if isinstance(v, str) and words.ENDED.search(v.lower())}
    elif (flagged := _flagged(title, texts := _texts(column), dead_words)) is not None:
        dead = flagged
    else:
        dead = {value for value, text in texts.items() if _is_dead(text, dead_words)}
        for value, text in texts.items() if _is_status(column) else ():
            if not (words.LIVE.match(text) or text in (*words.YES, "o") or dead_words.search(text)):
                unknown.add(value)
    under = "" if column.heading is None else f" under {column.name}"
    counts_as = "demand" if sheet.table is DEMAND else "usable stock"
    messages: dict[object, str] = {}
    for cell, value in (
        column.of_rows(sheet.counted_rows).cells_with((dead | unknown) - ruled).items()
    ):
        if (kind := None if is_free_text else key(value)) not in messages:
            theirs, doubt = _spelled(sheet, column, value), ", which Carload does not know"
            messages[kind] = (
                f"This row says '{shown(value)}'{under}{doubt * (value not in dead)}. It still "
                f"counts as {counts_as}. To leave out all such rows, add to Aliases: "
                f"{alias_row(theirs, Ruling.SKIP)}. If they do count, add: "
                f"{alias_row(theirs, Ruling.HARMLESS)}."
            )
        sheet.tell.warn(Weight.MISREAD, [cell], messages[kind])
    return dead | unknown


def _texts(column: OwnColumn) -> dict[object, str]:
    """Each distinct value, in lower case and without accents."""
    return {value: unaccented(value) for value in column.sample}


def _is_status(column: OwnColumn) -> bool:
    held = set(_texts(column).values())
    shows_itself = held == {"o", "c"} or not words.SURELY_LIVE.isdisjoint(held)  # open, closed
    is_note = words.NOTE.search(column.title)
    return bool(words.STATUS.search(column.title) or (shows_itself and not is_note))


def _flagged(
    title: str, texts: dict[object, str], dead_words: re.Pattern[str]
) -> set[object] | None:
    """The values that mark a row, under a heading such as Active or Cancelled."""
    are_flags = set(texts.values()) <= words.YES | words.NO
    if are_flags and words.IS_LIVE.fullmatch(title):
        return {value for value, text in texts.items() if text in words.NO}
    # Figures under Delivered are quantities.
    are_marks = are_flags or not any(map(str.isdigit, "".join(texts.values())))
    is_about_that = words.ENDED.search(title) or (are_marks and dead_words.search(title))
    if is_about_that and not words.STATUS.search(title):
        return {value for value, text in texts.items() if text not in words.NO | words.FINE}
    return None


def _is_dead(text: str, dead_words: re.Pattern[str]) -> bool:
    if words.DENIAL.search(text):
        return bool(words.LIVE.search(text))
    return bool((dead_words if len(text.split()) <= _MOST_WORDS else words.ENDED).search(text))


def is_named_harmless(column: OwnColumn) -> bool:
    """Whether its heading says that its figures are prices, sizes or codes."""
    title = column.title
    if words.SURELY_IDENTIFIER.search(title):
        return True
    if words.MONEY_OR_SIZE.search(title):
        return not words.A_TIME.search(title)  # Volume 2028 is demand
    kinds = (words.IDENTIFIER, words.DESCRIPTION, words.NOTE)
    return not words.QUANTITY.search(title) and any(kind.search(title) for kind in kinds)


def is_code(column: OwnColumn, digits: int = 6) -> bool:
    """Whether a column holds numbers of one length, at least `digits`, as order numbers are."""
    if words.QUANTITY.search(column.title):
        return False
    sample = [key(value) for value in column.sample]
    length = len(sample[0])
    is_padded = length > 1 and any(text.startswith("0") for text in sample)
    return (is_padded or length >= digits) and all(t.isdigit() and len(t) == length for t in sample)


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
    counts_zero = words.STILL_LEFT.search(title)
    if "Quantity" in sheet.header.chosen and not (is_gone or counts_zero):
        return
    for row, (number, quantity) in pairs.items():
        if (number or counts_zero) and (number != quantity or is_gone):
            name = "A column with no heading" if column.heading is None else column.name
            wanted = "what is still to be shipped" if sheet.table is DEMAND else "what can be used"
            message = (
                f"{name} is not read. Row {row} has {shown(number)} in that column, but its "
                f"Quantity of {shown(quantity)} is planned. Check that Quantity holds {wanted}."
            )
            if column.heading is not None and not is_gone:
                message += f" If this column holds that, {_alias_for(sheet, column, 'Quantity')}."
            cell = (sheet.header.row, column.at)
            sheet.tell.warn(Weight.MISREAD, [cell], message + column.if_harmless)
            return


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
        dates = [week for week in weeks if week.day and not _CODE.fullmatch(key(week.label))]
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
