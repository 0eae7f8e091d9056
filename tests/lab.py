"""Run `fishlab start` for a test, and stop it afterwards."""

import os
import queue
import re
import socket
import subprocess
import sys
import threading
import urllib.request
from contextlib import contextmanager

# Straight to loopback, whatever proxy the environment names.
fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running_lab(home, *arguments, **variables):
    """Yield the address that the command prints. `home` stands in for the user's home folder."""
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER", "JUPYTER", "XDG_", "FISHLAB_ANSWERS")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(hidden)}
    environment |= {"HOME": str(home), "USERPROFILE": str(home), **variables}
    port = [] if "--port" in arguments else ["--port", str(free_port())]
    process = subprocess.Popen(
        [sys.executable, "-m", "fishlab", *map(str, arguments), *port],
        cwd=home,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    lines = queue.Queue()

    def relay():
        for line in process.stdout:
            lines.put(line)
        lines.put(None)

    threading.Thread(target=relay, daemon=True).start()
    try:
        printed = ""
        while not (address := re.search(r"http://\S+", printed)):
            line = lines.get(timeout=120)
            assert line is not None, f"fishlab stopped:\n{printed}"
            printed += line
        yield address[0]
    finally:
        process.terminate()
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            process.kill()
