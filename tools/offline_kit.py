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


def resolve(
    uv: Sequence[str], wanted: Sequence[str], system: str | None, release: str
) -> subprocess.CompletedProcess[str]:
    """The packages that one release of Python needs. pip would pick those of *this* system."""
    target = ["--python-platform", SYSTEMS[system][1]] if system else []
    options = ["--python-version", release, *target, "--no-header", "--no-annotate", "--quiet"]
    here = ["--python", sys.executable, "--no-python-downloads"]  # else uv fetches each release
    command = [*uv, "pip", "compile", *wanted, *here, *options]
    return subprocess.run(command, capture_output=True, text=True, errors="replace")


def serves(
    uv: Sequence[str], wanted: Sequence[str], wheels: Path, system: str | None, release: str
) -> bool:
    """Whether the `wheels` alone meet the needs of this release of Python."""
    offline = [*wanted, "--no-index", "--find-links", str(wheels), "--only-binary=:all:"]
    return resolve(uv, offline, system, release).returncode == 0


def stock(
    uv: Sequence[str], wanted: Sequence[str], wheels: Path, system: str | None, python: str
) -> None:
    """Fetch wheels until every patch release of this `python` can install from them."""
    for release in (f"{python}.{patch}" for patch in PATCHES):
        if serves(uv, wanted, wheels, system, release):
            continue
        needs = resolve(uv, wanted, system, release)
        sys.stderr.write(needs.stderr)
        needs.check_returncode()
        fetch = ["download", "--quiet", "--no-cache-dir", "--no-deps", "--only-binary=:all:"]
        tags = [f"--platform={tag}" for tag in SYSTEMS[system][2]] if system else []
        pip = [sys.executable, "-m", "pip", *fetch, "--python-version", release, *tags]
        subprocess.run([*pip, "-d", str(wheels), *needs.stdout.split()], check=True)
        if not serves(uv, wanted, wheels, system, release):
            sys.exit(f"The kit is not complete: it would not install on Python {release}.")


def note_target(wheels: Path, system: str | None, python: str) -> None:
    """Add to the list by which `start.py` knows whether it has the right Python."""
    file = wheels / "kit.json"
    pythons = json.loads(file.read_bytes())["pythons"] if file.exists() else {}
    platform = SYSTEMS[system][0] if system else sys.platform
    pythons[platform] = sorted({*pythons.get(platform, []), python})
    file.write_text(json.dumps({"format": 1, "pythons": pythons}), encoding="utf-8")


def minor_version(text: str) -> str:
    found = re.fullmatch(r"(3\.(\d+))(\.\d+)?", text)
    if not found or int(found[2]) < 11:
        raise argparse.ArgumentTypeError(f"{text!r} is not Python 3.11 or newer, such as 3.12")
    return found[1]


def fill(uv: Sequence[str], wheels: Path, targets: Sequence[tuple[str | None, str]]) -> None:
    wanted = [str(ROOT / "pyproject.toml"), "-c", str(ROOT / "constraints.txt")]
    for number, (system, python) in enumerate(targets, 1):
        print(f"[{number}/{len(targets)}] {system or 'this system'}, Python {python}", flush=True)
        stock(uv, wanted, wheels, system, python)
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
