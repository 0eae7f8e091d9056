"""What the lessons need beside the methods: exercises, explorers, proofs and a plot style."""

from fishlab.course.bank import exercise, exercises, prediction
from fishlab.course.explorer import explore
from fishlab.course.mystery.outcome import Outcome
from fishlab.course.mystery.stock import MysteryStock, mystery_stock
from fishlab.course.proofs import derive, prove
from fishlab.course.scorecard import course_progress, progress
from fishlab.course.style import setup_notebook
from fishlab.course.workspace import restore

__all__ = [
    "MysteryStock",
    "Outcome",
    "course_progress",
    "derive",
    "exercise",
    "exercises",
    "explore",
    "mystery_stock",
    "prediction",
    "progress",
    "prove",
    "restore",
    "setup_notebook",
]
