"""Copy the lessons to a folder of your own, overwriting nothing, and open them in JupyterLab."""

import argparse
from pathlib import Path

_USUAL_FOLDER = "~/fishlab-lessons"


def add_folder(parser: argparse.ArgumentParser) -> None:
    about = "where your lessons are kept (default: fishlab-lessons in your home folder)"
    parser.add_argument("folder", metavar="DIR", nargs="?", default=_USUAL_FOLDER, help=about)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_folder(parser)
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument(
        "--copy-only", action="store_true", help="start nothing, as on a JupyterHub"
    )
    parser.add_argument(
        "--port",
        type=_port,
        default=8888,
        metavar="N",
        help="the port to try first (default: 8888)",
    )


def _port(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 65536):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port: give a number from 1 to 65535")
    return int(text)


def run(options: argparse.Namespace) -> None:
    # Imported here so that --help need not wait for Jupyter.
    from fishlab.course.launcher import serve
    from fishlab.course.workspace import (
        bundled_lessons,
        copy_lessons,
        newest_copy,
        number_of,
        outdated,
    )

    folder, lessons = Path(options.folder).expanduser().resolve(), bundled_lessons()
    copied = len(copy_lessons(folder))
    print(
        f"Your lessons are in {folder} ({copied} new, {len(lessons) - copied} kept as they were)."
    )
    if older := outdated(folder):
        place = "" if options.folder == _USUAL_FOLDER else f' "{folder}"'
        print(
            f"These lessons have a newer edition: {', '.join(map(number_of, older))}. "
            f"To put it beside yours, run: fishlab update{place}"
        )
    if options.copy_only:
        return

    def announce(url: str) -> None:
        print(f"\nOpen this address if no browser appears:\n\n    {url}\n")
        print(
            "Leave this window open while you work. To stop: save, then Ctrl-C twice.", flush=True
        )

    serve(
        folder,
        newest_copy(lessons[0], folder).name,
        port=options.port,
        browser=not options.no_browser,
        on_ready=announce,
    )
