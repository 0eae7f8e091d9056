"""Users' files, the bundled data sets, and the checks that every input passes."""

from fishlab.tables.bundled import datasets, describe, load, write_template
from fishlab.tables.reading.lowestoft import read_lowestoft
from fishlab.tables.reading.reader import read_table
from fishlab.tables.shapes.ages import age_length_key, catch_at_age
from fishlab.tables.shapes.lengths import LengthFrequency, length_frequency

__all__ = [
    "LengthFrequency",
    "age_length_key",
    "catch_at_age",
    "datasets",
    "describe",
    "length_frequency",
    "load",
    "read_lowestoft",
    "read_table",
    "write_template",
]
