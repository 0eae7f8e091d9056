import json
import socket
import subprocess
import sys
from urllib.error import HTTPError
from urllib.parse import urlsplit

import pytest
from lab import fetch, running_lab

from fishlab.cli import main
from fishlab.course.workspace import bundled_lessons, copy_lessons


def test_it_serves_the_lessons_behind_a_token_even_when_the_port_is_taken(tmp_path):
    folder = tmp_path / "my lessons ปลา"
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with running_lab(tmp_path, "start", folder, "--port", port) as address:
            url = urlsplit(address)
            assert (url.hostname, url.path) == ("127.0.0.1", "/lab/tree/00_start_here.ipynb")
            assert url.port != port
            assert b"JupyterLab" in fetch(address).read()
            listing = json.load(fetch(f"http://{url.netloc}/api/contents?{url.query}"))
            with pytest.raises(HTTPError, match="403"):
                fetch(f"http://{url.netloc}/api/contents")
    names = sorted(entry["name"] for entry in listing["content"])
    assert names == [*(lesson.name for lesson in bundled_lessons()), "practice"]


def test_the_users_jupyter_settings_cannot_open_it_up(tmp_path):
    settings = {
        "ServerApp": {"ip": "localhost", "root_dir": str(tmp_path), "base_url": "/other/"},
        "IdentityProvider": {"token": ""},
    }
    (tmp_path / ".jupyter").mkdir()
    (tmp_path / ".jupyter" / "jupyter_server_config.json").write_text(json.dumps(settings))
    runtime = tmp_path / "runtime"
    with running_lab(tmp_path, JUPYTER_RUNTIME_DIR=str(runtime)) as address:  # bare `fishlab`
        server = json.loads(next(runtime.glob("jpserver-*.json")).read_text())
    assert (server["hostname"], server["base_url"]) == ("127.0.0.1", "/")
    assert server["root_dir"] == str((tmp_path / "fishlab-lessons").resolve())
    assert len(server["token"]) >= 32
    assert address.endswith(server["token"])


@pytest.mark.parametrize(
    ("file", "settings"),
    [
        ("jupyter_server_config.py", ["ServerApp.preferred_dir", "FileContentsManager.root_dir"]),
        ("jupyter_lab_config.py", ["ContentsManager.preferred_dir", "ServerApp.certfile"]),
        ("jupyter_config.py", ["NotebookApp.notebook_dir", "AsyncFileContentsManager.root_dir"]),
    ],
)
def test_the_users_jupyter_settings_cannot_hide_the_lessons(tmp_path, file, settings):
    for folder in (".jupyter", "elsewhere"):
        (tmp_path / folder).mkdir()
    lines = [f"c.{name} = {str(tmp_path / 'elsewhere')!r}\n" for name in settings]
    (tmp_path / ".jupyter" / file).write_text("".join(lines), encoding="utf-8")
    with running_lab(tmp_path) as address:
        lesson = json.load(fetch(address.replace("/lab/tree/", "/api/contents/")))
    assert lesson["type"] == "notebook"


def test_a_learners_files_are_never_overwritten(tmp_path):
    first, second, *_ = copy_lessons(tmp_path)
    first.write_text("my answers")
    second.unlink()
    assert copy_lessons(tmp_path) == [second]
    assert first.read_text() == "my answers"
    assert second.read_bytes() == bundled_lessons()[1].read_bytes()


@pytest.mark.parametrize("inside", ["", "lessons"])
def test_a_folder_that_cannot_be_made_gives_one_line(tmp_path, capsys, inside):
    file = tmp_path / "notes.txt"
    file.write_text("mine")
    assert main(["start", str(file / inside)]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "Name another folder" in line
    assert file.read_text() == "mine"


@pytest.mark.parametrize("port", ["0", "70000", "http"])
def test_an_impossible_port_is_refused(port, capsys):
    with pytest.raises(SystemExit):
        main(["start", "--port", port])
    assert "is not a port" in capsys.readouterr().err


def test_importing_the_package_loads_no_notebook_tools():
    script = "import sys, fishlab; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "fishlab.growth" in loaded
    assert {"matplotlib", "sympy", "ipywidgets", "IPython"}.isdisjoint(loaded)


def test_copy_only_starts_no_server(tmp_path):
    assert main(["start", str(tmp_path), "--copy-only"]) == 0
    assert len(list(tmp_path.glob("*.ipynb"))) == len(bundled_lessons())


def test_a_lesson_does_not_wait_for_nbformat():
    script = "import sys, fishlab.course; print(*sys.modules)"
    assert (
        "nbformat" not in subprocess.check_output([sys.executable, "-c", script], text=True).split()
    )
