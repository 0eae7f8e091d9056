"""From a path to bytes, and from bytes to text."""

import codecs
import os
import re
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path, PureWindowsPath
from typing import Any

from fishlab._errors import InputError

MAX_BYTES = 200_000_000
MAX_CELLS = 10_000_000

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WIDE = ("utf-16", "utf-16-le", "utf-16-be", "utf-32")
_LATIN_PAGES = ["cp1252", "cp1250", "cp1254", "cp1257", "cp1258"]
_ASIAN_PAGES = ["cp874", "cp932", "cp949", "gb18030", "big5"]
_OTHER_PAGES = [*_ASIAN_PAGES, "cp1251", "cp1253", "cp1255", "cp1256"]


def read_bytes(path: Any) -> bytes:
    if not isinstance(path, str | os.PathLike):
        kind = type(path).__name__
        raise InputError(f"path must be the name of a file, in quotation marks, not a {kind}.")
    file = Path(path).expanduser()
    try:
        if file.is_dir():
            raise InputError("It is a folder. Name a file in it.")
        check_bytes(file.stat().st_size)
        with file.open("rb") as stream:  # a pipe has no size to ask for
            content = stream.read(-1 if file.is_file() else MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(
            f"There is no such file in {file.resolve().parent}.{_meant(path)}"
        ) from None
    except PermissionError:
        raise InputError("It cannot be opened. If another program has it open, close it.") from None
    except OSError as error:
        raise InputError(f"It cannot be opened: {error.strerror}.") from None
    check_bytes(len(content))
    return content


def _meant(path: Any) -> str:
    """A file of that name here or one folder down, whatever its capitals and its ending."""
    wanted = PureWindowsPath(path)  # which splits at both kinds of slash
    with suppress(OSError):
        for near in islice(chain(Path().glob("*.*"), Path().glob("*/*.*")), 2000):
            if near.stem.lower() == wanted.stem.lower():
                return f" Did you mean {near.as_posix()!r}?"
    return " If you mean a table, leave out the quotation marks." * str(path).isidentifier()


def check_bytes(size: int, verb: str = "holds") -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"It {verb} {size / 1e6:,.0f} MB, and the limit is {MAX_BYTES / 1e6:.0f} MB. "
            "Save a copy with only the rows and columns that you need."
        )


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(
            f"It has more than {MAX_CELLS:,} cells that are not empty, which is the limit. "
            "Save a copy with only the rows and columns that you need."
        )


def decode(content: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text with plain line ends, and the encoding if it had to be guessed."""
    known = encoding or _declared(content)
    head = content[:4000].decode(known if known in _WIDE else "latin-1", "replace")
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", head)) > len(head) / 20:
        raise InputError("It is neither text nor an Excel workbook. Save it as .csv or .xlsx.")
    chosen = known or _guessed(content)
    try:
        text = content.decode(chosen)
    except LookupError:
        raise InputError(f"encoding cannot be {encoding!r}. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeDecodeError as error:
        raise _undecodable(content, error.start, f"is not {chosen} text") from None
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\0", "").rstrip("\x1a")  # padding, and the end mark of DOS
    if not text.strip():
        raise InputError("It is empty.")
    return text, None if known else chosen


def _declared(content: bytes) -> str | None:
    """The encoding, where a mark or the bytes themselves leave no doubt."""
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    head = content[:4000]
    for name, high in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high.count(0) > len(high) / 2:
            return name
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        text = content.decode("utf-8", "replace")
        broken = text.count("\ufffd")
        if len(text) - len(text.encode("ascii", "ignore")) - broken >= 2 * broken:
            raise _undecodable(content, error.start, "is not UTF-8, though the rest is") from None
        return None
    return "utf-8"


def _guessed(content: bytes) -> str:
    import chardet

    lines = dict.fromkeys(line[:2000] for line in content.splitlines() if not line.isascii())
    sample = b"\n".join(list(lines)[:300])
    if _is_japanese(sample):
        return "cp932"
    # Accented letters come one or two at a time; other scripts come as whole words.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    accents = re.findall(rb"[A-Za-z][\x80-\xff]{1,2}(?![\x80-\xff])", sample)
    latin = 2 * len(accents) >= len(runs) or max(map(len, runs), default=1) == 1
    if latin and b"\n" not in content and re.search(rb"[\x80-\x89\x8b\x8d-\x99]", sample):
        return "mac_roman"  # old Macs end a line with CR alone, and keep their accents here
    pages = _LATIN_PAGES if latin else _LATIN_PAGES + _OTHER_PAGES
    guesses = chardet.detect_all(sample, ignore_threshold=True, include_encodings=pages)
    scores = {codecs.lookup(g["encoding"]).name: g["confidence"] for g in guesses if g["encoding"]}
    if latin and not re.search(r"[^\W\d][¹³¿¾][^\W\d]", sample.decode("cp1252", "replace")):
        scores["cp1252"] = 1.5 * scores.get("cp1252", 0)  # the commonest wins a near tie
    for name in sorted(scores, key=lambda name: -scores[name]):
        try:
            content.decode(name)
        except UnicodeDecodeError:
            continue
        return name
    return "mac_roman"  # it has a letter for every byte


def _is_japanese(sample: bytes) -> bool:
    """A detector needs sentences, and a table may hold two kanji. Their bytes are telling."""
    text = sample.decode("cp932", "replace")
    common = any(0x81 <= c.encode("cp932", "replace")[0] <= 0x98 for c in set(text))
    foreign = re.search(r"[\ufffd\uff61-\uff9f]|[a-z][一-龥]|[一-龥][a-z]", text)
    return common and not foreign


def _undecodable(content: bytes, position: int, fault: str) -> InputError:
    return InputError(
        f"Row {len(content[: position + 1].splitlines())} {fault}. Save the file as UTF-8, "
        "or name its encoding, for example encoding='cp1252', 'cp932' or 'cp874'."
    )
