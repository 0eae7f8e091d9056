"""Make a folder that installs and starts the course with no internet. Needs Python and pip.

python tools/offline_kit.py KIT                        # for computers like this one
python tools/offline_kit.py KIT --system windows mac --python 3.12 3.13
"""

import argparse
import itertools
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))
from run import obtain_uv  # noqa: E402

# Each system as Python names it, as uv names it, and the wheels that it can use, as pip names them.
SYSTEMS = {
    "windows": ("win32", "x86_64-pc-windows-msvc", ["win_amd64"]),
    "mac": ("darwin", "aarch64-apple-darwin", ["macosx_14_0_arm64"]),
    "linux": (
        "linux",
        "x86_64-manylinux_2_28",
        ["manylinux2014_x86_64", *(f"manylinux_2_{n}_x86_64" for n in range(17, 29))],
    ),
}
# The pins, and the packages' own needs, may differ between 3.11.4 and 3.11.5.
PATCHES = range(31)


def resolve(uv: Sequence[str], wanted: Sequence[str], system: str | None, release: str) -> str:
    """The packages that one release of Python needs. pip would pick those of *this* system."""
    target = ["--python-platform", SYSTEMS[system][1]] if system else []
    options = ["--python-version", release, *target, "--no-header", "--no-annotate", "--quiet"]
    command = [*uv, "pip", "compile", *wanted, *options]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def download(
    uv: Sequence[str], wanted: Sequence[str], wheels: Path, system: str | None, python: str
) -> None:
    """The wheels for every patch release of this `python`."""
    tags, fetched = SYSTEMS[system][2] if system else [], set[str]()
    for release in (f"{python}.{patch}" for patch in PATCHES):
        if needs := set(resolve(uv, wanted, system, release).split()) - fetched:
            fetch = ["download", "--quiet", "--no-cache-dir", "--no-deps", "--only-binary=:all:"]
            target = ["--python-version", release, *(f"--platform={tag}" for tag in tags)]
            pip = [sys.executable, "-m", "pip", *fetch, *target, "-d", str(wheels)]
            subprocess.run([*pip, *sorted(needs)], check=True)
            fetched |= needs


def unserved(
    uv: Sequence[str], wanted: Sequence[str], wheels: Path, system: str | None, python: str
) -> str | None:
    """The first patch release, if any, whose needs the `wheels` alone do not meet."""
    offline = [*wanted, "--no-index", "--find-links", str(wheels), "--only-binary=:all:"]
    for release in (f"{python}.{patch}" for patch in PATCHES):
        try:
            resolve(uv, offline, system, release)
        except subprocess.CalledProcessError:
            return release
    return None


def note_target(wheels: Path, system: str | None, python: str) -> None:
    """Add to the list by which `start.py` knows whether it has the right Python."""
    file = wheels / "kit.json"
    kit = json.loads(file.read_bytes()) if file.exists() else {"format": 1, "pythons": {}}
    platform = SYSTEMS[system][0] if system else sys.platform
    kit["pythons"][platform] = sorted({*kit["pythons"].get(platform, []), python})
    file.write_text(json.dumps(kit), encoding="utf-8")


def minor_version(text: str) -> str:
    found = re.fullmatch(r"(3\.(\d+))(\.\d+)?", text)
    if not found or int(found[2]) < 11:
        raise argparse.ArgumentTypeError(f"{text!r} is not Python 3.11 or newer, such as 3.12")
    return found[1]


def fill(uv: Sequence[str], wheels: Path, targets: Sequence[tuple[str | None, str]]) -> None:
    wanted = [str(ROOT / "pyproject.toml"), "-c", str(ROOT / "constraints.txt")]
    for number, (system, python) in enumerate(targets, 1):
        print(f"[{number}/{len(targets)}] {system or 'this system'}, Python {python}", flush=True)
        download(uv, wanted, wheels, system, python)
        if release := unserved(uv, wanted, wheels, system, python):
            sys.exit(f"The kit would not install on Python {release}; the lines above say why.")
        note_target(wheels, system, python)
    build = ["build", "--quiet", "--wheel", "--no-create-gitignore", "--out-dir", str(wheels)]
    subprocess.run([*uv, *build], cwd=ROOT, check=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("kit", metavar="KIT", type=Path, help="a new folder, or a kit to add to")
    parser.add_argument("--system", nargs="+", choices=SYSTEMS, default=[None])
    this_python = f"{sys.version_info.major}.{sys.version_info.minor}"
    parser.add_argument(
        "--python", nargs="+", metavar="VERSION", type=minor_version, default=[this_python]
    )
    options = parser.parse_args()
    kit, wheels = options.kit.resolve(), options.kit.resolve() / "wheels"
    if kit.exists() and not wheels.is_dir() and (kit.is_file() or any(kit.iterdir())):
        sys.exit(f"{kit} holds something else. Name a new folder.")
    pins, kept = ROOT / "constraints.txt", wheels / "constraints.txt"
    if kept.exists() and not (
        kept.read_bytes() == pins.read_bytes() and (wheels / "kit.json").exists()
    ):
        sys.exit(f"{kit} was made by another version of fishlab. Name a new folder.")
    wheels.mkdir(parents=True, exist_ok=True)
    try:
        with tempfile.TemporaryDirectory() as cache:
            targets = list(itertools.product(options.system, options.python))
            fill([obtain_uv(), "--cache-dir", cache], wheels, targets)
    except subprocess.CalledProcessError:
        sys.exit("The kit is not complete; the lines above say why. Is the internet reachable?")
    shutil.copyfile(ROOT / "tools" / "offline_start.py", kit / "start.py")
    shutil.copyfile(pins, kept)
    print(f"The kit is in {kit}. On each computer, run: python start.py")


if __name__ == "__main__":
    main()
