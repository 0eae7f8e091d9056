"""The `fishlab` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from typing import NoReturn

from fishlab import InputError, __version__
from fishlab.cli import book, diagnose, progress, restore, solutions, start, update


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or (words[0].startswith("--") and words[0] not in ("--help", "--version")):
        words.insert(0, "start")
    parser = _Parser(prog="fishlab", description="A course in fish stock analysis.")
    parser.add_argument("--version", action="version", version=f"fishlab {__version__}")
    commands = parser.add_subparsers(title="commands", required=True)
    for command in (start, update, restore, diagnose, solutions, progress, book):
        name = command.__name__.rpartition(".")[2]
        own = commands.add_parser(name, help=command.__doc__, description=command.__doc__)
        command.add_arguments(own)
        own.set_defaults(run=command.run)
    options = parser.parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a user's names may be in any script
    try:
        options.run(options)
    except InputError as error:
        print("fishlab:", *str(error).splitlines(), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
