"""The package as it arrives outside the checkout."""

import ast
import re
import runpy
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from lab import fetch, running_lab

from fishlab.course.workspace import bundled_lessons

ROOT = Path(__file__).resolve().parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def call(*command, cwd=None, env=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """A copy of the working tree, with the litter that opening a notebook leaves."""
    copy = tmp_path / "source"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".git", ".venv", ".uv", ".*_cache"))
    litter = copy / "notebooks" / ".ipynb_checkpoints"
    litter.mkdir(exist_ok=True)
    (litter / "00_start_here-checkpoint.ipynb").write_text("{}")
    return copy


def as_wheel(source):
    call(sys.executable, "-m", "hatchling", "build", "--target", "wheel", cwd=source)
    return max((source / "dist").glob("*.whl"), key=lambda wheel: wheel.stat().st_mtime)


def as_git_url(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Test"]):
        call("git", *command, cwd=source)
    return f"fishlab @ git+{source.as_uri()}"


@pytest.mark.parametrize("package", [as_wheel, as_git_url])
def test_it_installs_with_its_lessons_and_data(package, source, tmp_path):
    for tool in ("uv", "hatchling"):
        pytest.importorskip(tool, reason="building needs the developer tools")
    site = tmp_path / "site"
    options = ["--no-deps", "--no-build-isolation", "--no-cache", "--python", sys.executable]
    call(sys.executable, "-m", "uv", "pip", "install", *options, "--target", site, package(source))
    source.rename(tmp_path / "gone")
    assert not list(site.rglob(".ipynb_checkpoints"))

    script = "import fishlab; print(fishlab.__file__, len(fishlab.load('clam_growth')), sep='\\n')"
    where, rows = call(sys.executable, "-c", script, cwd=site).splitlines()
    assert Path(where).is_relative_to(site.resolve())
    assert rows == "19"
    with running_lab(tmp_path, "start", "lessons", PYTHONPATH=str(site)) as address:
        assert fetch(address).status == 200
    for lesson in bundled_lessons():
        assert (tmp_path / "lessons" / lesson.name).read_bytes() == lesson.read_bytes()


def test_an_editable_install_is_found_whatever_the_code_page(source, tmp_path):
    for tool in ("uv", "hatchling", "editables"):
        pytest.importorskip(tool, reason="building needs the developer tools")
    clone, site = source.rename(tmp_path / "José Núñez ปลา"), tmp_path / "site"
    options = ["--no-deps", "--no-build-isolation", "--no-cache", "--python", sys.executable]
    call(sys.executable, "-m", "uv", "pip", "install", *options, "--target", site, "-e", clone)
    (pth,) = site.glob("*.pth")
    pth.write_text(pth.read_text(encoding="cp1252"), encoding="utf-8")  # as Windows would see it
    script = (
        "import site, sys, importlib.util as u; site.addsitedir('site'); "
        "print(ascii(u.find_spec('fishlab').origin))"
    )
    found = ast.literal_eval(call(sys.executable, "-S", "-c", script, cwd=tmp_path))
    assert Path(found).is_relative_to(clone.resolve())


@pytest.fixture
def runner(tmp_path, monkeypatch):
    """`run.py` with its folders moved, and the commands that it would have run."""
    names, commands = runpy.run_path(str(ROOT / "run.py"))["install"].__globals__, []
    venv = tmp_path / ".venv"
    names |= {"VENV": venv, "SCRIPTS": Path(sys.executable).parent, "PRIVATE_UV": tmp_path / ".uv"}
    venv.mkdir()
    monkeypatch.setattr(subprocess, "run", lambda command, **_: commands.append(command))
    return lambda: names["install"](developer_tools=False), venv, commands


def test_installing_leaves_no_cache_and_makes_no_links(runner):
    install, _, commands = runner
    install()
    assert len(commands) == 3  # fetch uv, make the environment, fill it
    assert all({"--no-cache", "--no-cache-dir"} & set(command) for command in commands)
    assert PROJECT["tool"]["uv"]["link-mode"] == "copy"


def test_an_environment_whose_python_is_gone_is_made_again(runner, tmp_path):
    install, venv, commands = runner
    (home := tmp_path / "python").mkdir()
    (venv / "pyvenv.cfg").write_text(f"home = {home}\n", encoding="utf-8")
    install()
    commands.clear()
    install()
    assert commands == []
    home.rmdir()
    install()
    assert any("--clear" in command for command in commands)


def test_the_workflow_covers_three_systems():
    jobs = yaml.safe_load((ROOT / ".github/workflows/tests.yml").read_bytes())["jobs"]
    for job in jobs.values():
        systems = {name.partition("-")[0] for name in job["strategy"]["matrix"]["system"]}
        assert systems == {"ubuntu", "windows", "macos"}


def test_the_conda_environment_matches_pyproject():
    *packages, by_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    python = f"python{PROJECT['project']['requires-python']}"
    wanted = [*PROJECT["project"]["dependencies"], *PROJECT["dependency-groups"]["test"]]
    assert sorted(packages) == sorted([python, "pip", *wanted])
    assert by_pip == {"pip": ["-e ."]}


def test_every_dependency_is_pinned():
    groups = [PROJECT["project"]["dependencies"], *PROJECT["dependency-groups"].values()]
    groups += PROJECT["project"]["optional-dependencies"].values()
    wanted = {
        re.match(r"[\w-]+", item)[0] for group in groups for item in group if isinstance(item, str)
    }
    pins = (ROOT / "constraints.txt").read_text().splitlines()
    assert wanted <= {pin.partition("==")[0] for pin in pins}
