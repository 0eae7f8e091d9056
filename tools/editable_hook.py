"""Make the editable install work in a folder of any name.

Hatchling writes the clone's path into a `.pth` file as UTF-8. Before Python 3.13, Windows reads
that file in its own code page, and so loses any path that is not plain ASCII.
"""

import base64
import hashlib
import re
import zipfile
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class AsciiPath(BuildHookInterface):
    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version != "editable" or self.root.isascii():
            return
        with zipfile.ZipFile(artifact_path) as wheel:
            files = {name: wheel.read(name) for name in wheel.namelist()}
        (pth,) = [name for name in files if name.endswith(".pth")]
        (record,) = [name for name in files if name.endswith("/RECORD")]
        files[pth] = f"import sys; sys.path.append({self.root!a})\n".encode()
        digest = base64.urlsafe_b64encode(hashlib.sha256(files[pth]).digest()).rstrip(b"=")
        entry = b"%s,sha256=%s,%d" % (pth.encode(), digest, len(files[pth]))
        files[record] = re.sub(rb"(?m)^.*\.pth,[^\r\n]*", entry, files[record])
        with zipfile.ZipFile(artifact_path, "w") as wheel:
            for name, content in files.items():
                wheel.writestr(name, content)
