"""Put a clean copy of a lesson, and of its practice files, beside yours, which are not touched."""

import argparse
from pathlib import Path

from fishlab.cli.start import add_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("lesson", metavar="LESSON", help="its number, such as 3 or 3b")
    add_folder(parser)


def run(options: argparse.Namespace) -> None:
    from fishlab.course.workspace import clean_copies

    for path in clean_copies(options.lesson, Path(options.folder).expanduser()):
        print(f"The clean copy is {path}")
