"""The kinds of exercise, each with its own way to judge an answer."""

from fishlab.course.judges.base import Judge, Slip, is_blank
from fishlab.course.judges.choices import Choice
from fishlab.course.judges.formulae import Formula
from fishlab.course.judges.functions import Function
from fishlab.course.judges.numeric import Number
from fishlab.course.judges.practicals import Estimate, Rows
from fishlab.course.judges.sliders import Rule, Sliders

__all__ = [
    "Choice",
    "Estimate",
    "Formula",
    "Function",
    "Judge",
    "Number",
    "Rows",
    "Rule",
    "Sliders",
    "Slip",
    "is_blank",
]
