"""Put a clean copy of a lesson beside yours, which is not touched."""

import argparse
from pathlib import Path

from fishlab.cli.start import add_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("lesson", metavar="LESSON", help="its number, such as 3")
    add_folder(parser)


def run(options: argparse.Namespace) -> None:
    from fishlab.course.workspace import clean_copy

    print(f"The clean copy is {clean_copy(options.lesson, Path(options.folder).expanduser())}")
