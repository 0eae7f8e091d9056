"""Start JupyterLab on a folder of lessons."""

import os
import secrets
import sys
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

from jupyter_core.paths import ENV_CONFIG_PATH
from jupyter_server.serverapp import ServerApp
from jupyterlab.handlers.announcements import NeverCheckForUpdate
from jupyterlab.labapp import LabApp
from traitlets.config import Config


class _Server(ServerApp):
    @property
    def config_file_paths(self) -> list[str]:
        """Only this installation's. The user's own settings may name other folders or addresses."""
        return list(ENV_CONFIG_PATH)


class _Lab(LabApp):
    serverapp_class = _Server

    @classmethod
    def get_extension_package(cls) -> str:
        return LabApp.get_extension_package()


def serve(
    folder: Path, first_page: str, *, port: int, browser: bool, on_ready: Callable[[str], None]
) -> None:
    """Run JupyterLab on loopback until it is stopped, calling `on_ready(url)` once it listens.

    A port that is taken gives way to a free one nearby.
    """
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this Python's kernel, which has fishlab
    token, page = secrets.token_hex(24), f"/lab/tree/{quote(first_page)}"
    settings = {
        "IdentityProvider": {"token": token},
        "ServerApp": {
            "ip": "127.0.0.1",
            "port": port,
            "port_retries": 50,
            "base_url": "/",
            "root_dir": str(folder),
            "allow_root": True,
            "open_browser": browser and _has_display(),
            "log_level": "ERROR",
        },
        "LabApp": {
            "default_url": page,
            "open_browser": browser and _has_display(),
            "log_level": "ERROR",
            # Nothing may wait for the internet: no news, update checks or extension catalogue.
            "news_url": None,
            "app_settings_dir": str(Path(__file__).with_name("lab_settings")),
            "check_for_updates_class": NeverCheckForUpdate,
            "extension_manager": "readonly",
        },
    }
    # Given this way, the token stays off the command line, where other users could read it.
    server = _Lab.initialize_server(argv=[], config=Config(settings))
    url = f"http://127.0.0.1:{server.port}{page}?token={token}"
    server.io_loop.add_callback(on_ready, url)
    server.start()


def _has_display() -> bool:
    """Without one, Python would start a text browser that takes over the terminal."""
    if sys.platform in ("win32", "darwin"):
        return True
    return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))
