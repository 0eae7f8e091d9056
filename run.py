"""Run a command in the project's own environment, installing whatever is missing first.

    python run.py fishlab start
    python run.py pytest

Needs only Python and pip, and writes only to `.uv` and `.venv` beside this file.
Once installed it works offline.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PRIVATE_UV = ROOT / ".uv"


def obtain_uv() -> str:
    """The path of a private copy of uv, which pip fetches the first time."""
    folders = os.pathsep.join(str(PRIVATE_UV / name) for name in ("bin", "Scripts"))
    if not shutil.which("uv", path=folders):
        # --target also works where the system forbids pip to change its Python.
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--upgrade", "--no-cache-dir"]
        subprocess.run([*pip, "--target", str(PRIVATE_UV), "uv"], check=True)
    return shutil.which("uv", path=folders) or "uv"


def is_usable() -> bool:
    """An environment dies with the Python that it was made from."""
    settings = VENV / "pyvenv.cfg"
    text = settings.read_text(encoding="utf-8") if settings.is_file() else ""
    home = re.search(r"^home = (.+)$", text, re.MULTILINE)
    return bool(home and Path(home[1]).is_dir() and shutil.which("python", path=SCRIPTS))


def install(developer_tools: bool) -> None:
    """Bring `.venv` up to the pinned versions, unless a stamp shows that it is there already."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()[:16]
    course_stamp, tools_stamp = (VENV / f"{kind}-{digest}" for kind in ("course", "tools"))
    stamp, usable = tools_stamp if developer_tools else course_stamp, is_usable()
    if usable and stamp.exists():
        return
    print("Installing into .venv. This needs the internet, once.", flush=True)
    uv = [obtain_uv(), "--no-cache"]  # the cache would stay in the home folder, and is large
    if not usable:
        subprocess.run([*uv, "venv", "--clear", "--python", sys.executable, str(VENV)], check=True)
    command = [*uv, "pip", "install", "--python", str(VENV), "-c", "constraints.txt", "-e"]
    wanted = [".[book]", "--group", "dev"] if developer_tools else ["."]
    subprocess.run(command + wanted, cwd=ROOT, check=True)
    for outdated in [*VENV.glob("course-*"), *VENV.glob("tools-*")]:
        outdated.unlink()
    course_stamp.touch()
    stamp.touch()


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is run by any Python)
        sys.exit(f"fishlab needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    name, *arguments = sys.argv[1:] or ["fishlab"]
    try:
        install(developer_tools=name != "fishlab" or arguments[:1] == ["book"])
    except subprocess.CalledProcessError:
        sys.exit("The installation failed; the lines above say why. Is the internet reachable?")
    program = shutil.which(name, path=SCRIPTS)
    if program is None:
        sys.exit(f"There is no command '{name}' in .venv. Try: python run.py fishlab start")
    os.environ["PATH"] = os.pathsep.join([str(SCRIPTS), os.environ.get("PATH", "")])
    if os.name != "nt":
        os.execv(program, [program, *arguments])
    child = subprocess.Popen([program, *arguments])
    while child.poll() is None:
        try:
            child.wait()
        except KeyboardInterrupt:  # the child gets Ctrl-C too, and decides what it means
            continue
    sys.exit(child.returncode)


if __name__ == "__main__":
    main()
