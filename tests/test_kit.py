"""The offline kit, made of tiny wheels so that no internet is needed."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import offline_kit
import pytest

THIS = f"{sys.version_info.major}.{sys.version_info.minor}"
UV = [sys.executable, "-m", "uv", "--no-cache", "--offline"]


def make_wheel(folder, name, version, details="", code=""):
    folder.mkdir(parents=True, exist_ok=True)
    info = f"{name}-{version}.dist-info"
    files = {
        f"{name}/__main__.py": code,
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{details}",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{info}/RECORD": "",
    }
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
        for path, text in files.items():
            wheel.writestr(path, text)


def test_a_kit_serves_every_patch_release_and_says_when_it_does_not(tmp_path, monkeypatch):
    for tool in ("uv", "pip"):
        pytest.importorskip(tool, reason="making a kit needs the developer tools")
    index, wheels = tmp_path / "index", tmp_path / "wheels"
    make_wheel(index, "sieve", "1.0")
    make_wheel(index, "sieve", "2.0", "Requires-Python: >=3.11.5\n")
    make_wheel(index, "backport", "1.0")
    make_wheel(index, "soup", "1.0", "Requires-Dist: backport; python_full_version == '3.11.9'\n")
    (tmp_path / "needs.in").write_text("soup\nsieve\n")
    (tmp_path / "pins.txt").write_text(
        "sieve==1.0 ; python_full_version < '3.11.5'\nsieve==2.0 ; python_full_version >= '3.11.5'"
    )
    wanted = [str(tmp_path / "needs.in"), "-c", str(tmp_path / "pins.txt")]
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", index.as_uri())
    monkeypatch.setattr(offline_kit, "PATCHES", range(3, 11))
    wheels.mkdir()
    resolve = offline_kit.resolve

    def from_index(uv, wanted, *target):
        where = [] if "--no-index" in wanted else ["--no-index", "--find-links", str(index)]
        return resolve(uv, [*wanted, *where], *target)

    monkeypatch.setattr(offline_kit, "resolve", from_index)
    offline_kit.stock(UV, wanted, wheels, "windows", "3.11")
    assert {file.name for file in wheels.iterdir()} == {file.name for file in index.iterdir()}
    next(wheels.glob("sieve-2.0*")).unlink()
    run = subprocess.run  # from here on, pip succeeds but fetches nothing
    monkeypatch.setattr(subprocess, "run", lambda c, **k: "download" in c or run(c, **k))
    with pytest.raises(SystemExit, match=r"would not install on Python 3\.11\.5"):
        offline_kit.stock(UV, wanted, wheels, "windows", "3.11")


@pytest.fixture
def kit(tmp_path):
    folder = tmp_path / "José Núñez" / "kit"
    make_wheel(folder / "wheels", "fishlab", "1.0", code="import sys; print('ran', *sys.argv[1:])")
    (folder / "wheels" / "constraints.txt").touch()
    shutil.copyfile(Path(offline_kit.__file__).with_name("offline_start.py"), folder / "start.py")
    return folder


def start(kit):
    home = {"HOME": str(kit.parent), "USERPROFILE": str(kit.parent), "PYTHONUTF8": "1"}
    command = [sys.executable, kit / "start.py", "restore"]
    return subprocess.run(
        command, cwd=kit, env=os.environ | home, capture_output=True, encoding="utf-8"
    )


def test_the_wrong_python_is_named_before_anything_is_written(kit):
    offline_kit.note_target(kit / "wheels", None, "3.99")
    done = start(kit)
    assert done.returncode == 1
    assert f"needs Python 3.99, but this is Python {THIS}" in done.stderr
    assert not (kit.parent / "fishlab-program").exists()


def test_a_kit_for_another_system_says_so(kit):
    other, name = ("mac", "macOS") if sys.platform == "win32" else ("windows", "Windows")
    offline_kit.note_target(kit / "wheels", other, THIS)
    assert f"This kit is for {name} only" in start(kit).stderr


def test_what_another_python_left_is_replaced_and_nothing_else(kit):
    for python in (THIS, "3.99"):
        offline_kit.note_target(kit / "wheels", None, python)
    listed = json.loads((kit / "wheels" / "kit.json").read_bytes())
    assert listed == {"format": 1, "pythons": {sys.platform: [THIS, "3.99"]}}
    program = kit.parent / "fishlab-program"
    for name in ("bin/python", "Scripts/python.exe", "pyvenv.cfg", "my notes.txt"):
        (program / name).parent.mkdir(parents=True, exist_ok=True)
        (program / name).write_text("left over")
    first, second = start(kit), start(kit)
    assert first.stdout.endswith("ran restore\n"), first.stderr
    assert second.stdout == "ran restore\n"
    assert (program / "my notes.txt").read_text() == "left over"
