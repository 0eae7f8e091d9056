"""Start fishlab with no internet: python start.py

The first time, it installs from the folder `wheels` into `fishlab-program` in your home folder.
Any other command works too: python start.py restore 3
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

WHEELS = Path(__file__).resolve().parent / "wheels"
PROGRAM = Path.home() / "fishlab-program"
PYTHON = PROGRAM / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
ENVIRONMENT = ("Scripts", "Lib", "bin", "lib", "etc", "share")
SYSTEMS = {"win32": "Windows", "darwin": "macOS", "linux": "Linux"}


def check_python() -> None:
    """Before anything is written. This file must therefore run on old Pythons too."""
    pythons = json.loads((WHEELS / "kit.json").read_text(encoding="utf-8"))["pythons"]
    if sys.platform not in pythons:
        made_for = ", ".join(SYSTEMS.get(name, name) for name in pythons)
        sys.exit(f"This kit is for {made_for} only. Ask for one that suits this computer.")
    wanted, have = pythons[sys.platform], f"{sys.version_info.major}.{sys.version_info.minor}"
    if have not in wanted:
        command = f"py -{wanted[-1]}" if os.name == "nt" else f"python{wanted[-1]}"
        sys.exit(
            f"This kit needs Python {' or '.join(wanted)}, but this is Python {have}. "
            f"Install that if you lack it, and type: {command} start.py"
        )


def starts() -> bool:
    """An environment dies with the Python that it was made from."""
    try:
        return subprocess.call([str(PYTHON), "-c", ""], stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def install() -> None:
    course = max(WHEELS.glob("fishlab-*.whl"), key=lambda path: path.stat().st_mtime, default=None)
    if course is None or not (WHEELS / "kit.json").is_file():
        sys.exit("The folder 'wheels' must stand beside this file. Copy the whole kit.")
    stamp = PROGRAM / f"installed-{hashlib.sha256(course.read_bytes()).hexdigest()[:16]}"
    if stamp.exists() and starts():
        return
    check_python()
    print(f"Installing into {PROGRAM}. This takes a few minutes, once.", flush=True)
    # Whatever an earlier try left may belong to another Python. Other files in the folder stay.
    for part in ENVIRONMENT if (PROGRAM / "pyvenv.cfg").exists() else ():
        shutil.rmtree(PROGRAM / part, ignore_errors=True)
    for outdated in PROGRAM.glob("installed-*"):
        outdated.unlink()
    subprocess.run([sys.executable, "-m", "venv", str(PROGRAM)], check=True)
    pip = [str(PYTHON), "-m", "pip", "--isolated", "--disable-pip-version-check", "install"]
    pip += ["--no-index", "--find-links", ".", "-c", "constraints.txt"]
    subprocess.run([*pip, course.name], cwd=WHEELS, check=True)
    stamp.touch()


def main() -> None:
    os.environ.pop("PYTHONPATH", None)  # it may lead to the packages of another Python
    try:
        install()
    except subprocess.CalledProcessError:
        sys.exit("The installation failed; the lines above say why. Was the whole kit copied?")
    child = subprocess.Popen([str(PYTHON), "-P", "-m", "fishlab", *sys.argv[1:]])
    while child.poll() is None:
        try:
            child.wait()
        except KeyboardInterrupt:  # the child gets Ctrl-C too, and decides what it means
            continue
    sys.exit(child.returncode)


if __name__ == "__main__":
    main()
