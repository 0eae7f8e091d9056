"""Every exercise of the course, in a module for each lesson.

A module has `EXERCISES`, in the lesson's order, and may have `PREDICTIONS`. If its lesson has
changed since the first edition, `FIRST_EDITION` names what that asked, and `RETIRED` holds those
exercises that only it asks.
"""

import importlib
import pkgutil
from collections.abc import Collection
from functools import cache
from types import ModuleType

from fishlab.course.checker import Exercise, Prediction
from fishlab.tables.checks import one_of


@cache
def _modules() -> dict[str, ModuleType]:
    names = sorted(module.name for module in pkgutil.iter_modules(__path__))
    return {
        name.removeprefix("lesson").partition("_")[0]: importlib.import_module(f".{name}", __name__)
        for name in names
    }


@cache
def by_lesson() -> dict[str, list[Exercise]]:
    """By the lesson's number, such as "03" or "03b", with the retired ones last."""
    return {n: [*bank.EXERCISES, *getattr(bank, "RETIRED", ())] for n, bank in _modules().items()}


def asked_in(lesson: str, seen: Collection[str] = ()) -> list[Exercise]:
    """What a learner's copy of `lesson` asks, to judge by the exercises `seen` in it."""
    bank = _modules()[lesson]
    own = {item.name for item in by_lesson()[lesson]}.intersection(seen)
    if own and own <= set(first := getattr(bank, "FIRST_EDITION", ())):
        return [exercise(name) for name in first]
    return [item for item in by_lesson()[lesson] if item in bank.EXERCISES or item.name in own]


@cache
def _by_name() -> dict[str, Exercise]:
    return {item.name: item for items in by_lesson().values() for item in items}


def exercise(name: str) -> Exercise:
    """The exercise of that name, with `check(answer)` or `ask()`, `hint()` and `solution()`.

    >>> exercise("start.gain").check(...).status
    'not attempted'
    """
    return _by_name()[one_of(name, _by_name(), "name")]


def exercises() -> list[str]:
    """The names of all exercises, in teaching order.

    >>> exercises()[0]
    'start.gain'
    """
    return list(_by_name())


def prediction(name: str) -> Prediction:
    """The prediction of that name. Its `ask()` explains nothing until an option is clicked.

    >>> prediction("start.fewer_survive").ask().answer("a").note.heading
    'You predicted a.'
    """
    found = {p.name: p for bank in _modules().values() for p in getattr(bank, "PREDICTIONS", ())}
    return found[one_of(name, found, "name")]
