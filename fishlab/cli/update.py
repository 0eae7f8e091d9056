"""Put the newer editions of your lessons beside yours, which are not touched."""

import argparse
from pathlib import Path

from fishlab.cli.start import add_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_folder(parser)


def run(options: argparse.Namespace) -> None:
    from fishlab.course.workspace import add_new_editions

    added = add_new_editions(Path(options.folder).expanduser())
    print(
        *(f"Added {path}" for path in added) if added else ["Your lessons are the newest."],
        sep="\n",
    )
