"""The input workbook for next week, or for the rest of this one, given that all went to plan."""

import calendar
import datetime as dt
from collections.abc import Hashable
from typing import NamedTuple

import pandas as pd

from carload import Plan, Problem, roll
from carload._vocabulary import PAST_DUE, as_stated, count, listing, shown, unusual_weeks, week_name
from carload_addin._changes.carrying import rest_of_plan
from carload_addin._notices import RefusalError
from carload_addin._reading.cells.names import key
from carload_addin._reading.workbook import Reading
from carload_addin._report.frames import records
from carload_addin._report.inputs import workbook_pages
from carload_addin._report.page import Page

_MOST_LISTED = 30
_WEEKDAYS = {
    key(day[:n]): key(day[:3]) for day in calendar.day_name for n in range(3, len(day) + 1)
}


class Rolled(NamedTuple):
    pages: list[Page]
    first_week: Hashable
    advice: list[str]  # what the planner should do before planning it


def roll_on(reading: Reading, plan: Plan, through: str | None = None) -> Rolled:
    """Roll on by the first week, or only up to the shift that the planner typed as `through`."""
    shift = None if through is None else shift_named(plan.dock, through)
    try:
        rolled = roll(reading.problem, plan, reading.next_week, through=shift)
    except ValueError as error:
        raise RefusalError(str(error)) from error

    pages, first = workbook_pages(reading, rolled), rolled.capacity["Week"].iloc[0]
    pages += rest_of_plan(plan, rolled, reading.settings.plant)
    if first == plan.horizon[0]:
        advice = [
            f"The new workbook starts after {shown(shift)} in {week_name(first)}.",
            "Correct Stock, Demand and Capacity for what did not go to plan, then plan it.",
        ]
    else:
        advice = [
            f"The new workbook starts with {week_name(first)}. Enter its last week's demand.",
        ]
    advice += _check_capacity(reading.problem, rolled)
    orders = records(rolled.demand, "Week", "Quantity")
    if short := sum(quantity for week, quantity in orders if week == PAST_DUE):
        advice.append(f"Now past due: {count(short, rolled.unit.removesuffix('s'))}.")
    return Rolled(pages, first, advice)


def _check_capacity(old: Problem, rolled: Problem) -> list[str]:
    """Say which weeks now have rows for their shifts, and how an unusual total was spread."""
    if old.blank_capacity == "standard":
        return []
    had, has = (
        {week for week, shift in records(p.capacity.reindex(columns=["Week", "Shift"])) if shift}
        for p in (old, rolled)
    )
    unusual = unusual_weeks(as_stated(old))
    advice = [
        f"{sentence} If a day is off, type 0 in its shifts on Capacity, and the usual figures in "
        "the others."
        for week, sentence in unusual.items()
        if week in has - had
    ]
    if has - had and not advice:
        pattern = "Standard week" if len(old.standard_week) else "the week before"
        advice.append(f"Check Capacity: the new rows of shifts follow {pattern}.")
    return advice


def shift_named(shifts: pd.DataFrame, typed: str) -> Hashable:
    """The shift of the first week that the planner means. A day stands for its last shift.

    `shifts` has the Week, the Shift and perhaps the Day of each period of a plan, in order.
    """
    periods = records(
        shifts if "Day" in shifts else shifts.assign(Day=None), "Week", "Shift", "Day"
    )
    first = periods[0][0]
    days = {shift: day for week, shift, day in periods if week == first}
    if None in days:
        raise RefusalError(
            f"The plan has no shifts in {week_name(first)}. Give that week a row for "
            "each shift on Capacity, and set Detailed weeks on Settings to 1 or more."
        )
    wanted = _spelling(typed)
    named: list[Hashable] = [shift for shift in days if _spelling(shown(shift)) == wanted]
    named = named or [shift for shift, day in days.items() if wanted in _day_names(shift, day)]
    if not named:
        raise RefusalError(
            f"'{typed}' is not a shift of {week_name(first)}. Its shifts are "
            f"{listing(days, _MOST_LISTED)}."
        )
    return named[-1]


def _day_names(shift: Hashable, day: dt.date | None) -> set[str]:
    if day:
        return {_spelling(f"{day:%a}"), _spelling(shown(day))}
    return {_spelling(shown(shift).partition(" ")[0])} & set(_WEEKDAYS.values())


def _spelling(text: str) -> str:
    """One spelling for a shift or day, so that Tuesday matches Tue and 6:00 matches 06:00."""
    return _WEEKDAYS.get(key(text), key(text)).removeprefix("0")
