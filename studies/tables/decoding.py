"""From a file's bytes to UTF-8."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import charset_normalizer

from gapminer.compute.errors import GapMinerError

_HEAD = 65_536
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_OTHER_FORMATS = {
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|\x1f\x8b": "an archive other than gzip",
    rb"SQLite format 3": "an SQLite database",
    rb"\x80[\x02-\x05]": "a Python pickle, which could run code",
    rb"%PDF-": "a PDF document",
    rb"(?i)\s*<(\?xml|!doctype|html|table)\b": "XML or HTML",
}
_CODE_PAGES = {
    "cp1252": "Windows-1252",
    "cp1250": "Windows-1250",
    "cp1251": "Windows-1251",
    "cp1253": "Windows-1253",
    "cp1254": "Windows-1254",
    "cp1255": "Windows-1255",
    "cp1256": "Windows-1256",
    "cp932": "Shift JIS",
    "gb18030": "GB 18030",
    "cp949": "Windows-949",
    "cp950": "Big5",
    "mac_roman": "Mac Roman",
    "cp850": "DOS 850",
}
_CONTROLS = re.compile(rb"[\x01-\x08\x0e-\x1a\x1c-\x1f]")
# Another code page read as Western shows long runs of accents, or signs inside words.
_NOT_WESTERN = re.compile(r"[À-ÿ]{3}|[^\x00-\x7f]{4}|[A-Za-z][ƒ†‡‰ŠŸ\u02c6\u02dc¡-¬¯³¹¼-¿][a-z]")


@dataclass(frozen=True)
class Text:
    utf8: bytes
    encoding: str
    notes: tuple[str, ...] = ()


def preview(head: bytes, shown: str, encoding: str | None) -> bytes:
    """The start of a file, with at least its ASCII characters as in UTF-8."""
    _refuse_other_formats(head, shown)
    if codec := encoding or _declared_encoding(head):
        with suppress(UnicodeError):
            head = head.decode(codec, errors="ignore").encode(errors="ignore")
    head = head.removeprefix(codecs.BOM_UTF8)
    _refuse_binary(head, shown)
    return head


def _refuse_binary(raw: bytes, shown: str) -> None:
    head = raw[:_HEAD].removesuffix(b"\x1a")
    if b"\0" in raw or len(_CONTROLS.findall(head)) > len(head) / 50:
        raise GapMinerError(f"{shown} holds binary data, not text; save the table as CSV.")


def decode(raw: bytes, shown: str, encoding: str | None = None) -> Text:
    encoding = encoding or _declared_encoding(raw)
    if encoding not in (None, "UTF-8"):
        raw = _transcode(raw, str(encoding), shown)
    # DOS programs end a file with Ctrl-Z, and some tools add a second byte-order mark.
    raw = raw.removeprefix(codecs.BOM_UTF8).removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    _refuse_binary(raw, shown)
    try:
        if not raw.isascii():
            raw.decode()
    except UnicodeDecodeError as error:
        if encoding or _is_mostly_utf8(raw):
            line = len(raw[: error.start + 1].splitlines())
            raise GapMinerError(
                f"Line {line:,} of {shown} is not UTF-8, though the rest is; "
                "mend that line, or save the file again as UTF-8."
            ) from None
        return _from_code_page(raw, shown)
    return Text(raw, encoding or "UTF-8")


def _refuse_other_formats(raw: bytes, shown: str) -> None:
    head = raw[:_HEAD].removeprefix(codecs.BOM_UTF8)
    for signature, kind in _OTHER_FORMATS.items():
        if re.match(signature, head):
            raise GapMinerError(
                f"{shown} is {kind}, not a table that GapMiner reads; save the table as CSV."
            )


def _declared_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    # Separators and digits give UTF-16 away: their zero bytes all fall on one side.
    even, odd = raw[:_HEAD:2].count(0), raw[1:_HEAD:2].count(0)
    if max(even, odd) > max(10 * min(even, odd), min(len(raw), _HEAD) / 20):
        return "UTF-16BE" if even > odd else "UTF-16LE"
    return None


def _transcode(raw: bytes, codec: str, shown: str) -> bytes:
    try:
        return raw.decode(codec).encode()
    except UnicodeError:
        raise GapMinerError(
            f"{shown} is damaged, or is not in {codec}; name its encoding, or save it as UTF-8."
        ) from None


def _unknown_encoding(shown: str) -> GapMinerError:
    return GapMinerError(
        f"{shown} is damaged or not text in a known encoding; save the table as UTF-8 CSV."
    )


def _unusual_cells(raw: bytes) -> list[bytes]:
    """The first cells that are not ASCII; the others would drown what these tell."""
    lines = islice((line for line in raw.splitlines() if not line.isascii()), 2000)
    cells = (cell for line in lines for cell in re.split(rb'[,;|\t"]', line))
    return list(dict.fromkeys(cell for cell in cells if not cell.isascii()))


def _is_mostly_utf8(raw: bytes) -> bool:
    cells = [cell.decode(errors="replace") for cell in _unusual_cells(raw)]
    return sum("\ufffd" in cell for cell in cells) <= len(cells) / 2


def _from_code_page(raw: bytes, shown: str) -> Text:
    cells = _unusual_cells(raw)
    sample = b" ".join(cells)
    # Detection is unreliable on a few accents and unit signs, which are nearly always Western.
    western = sample.decode("cp1252", errors="replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        codec = "cp1252"
    elif best := charset_normalizer.from_bytes(sample, cp_isolation=list(_CODE_PAGES)).best():
        codec = best.encoding
    else:
        raise _unknown_encoding(shown)
    encoding = _CODE_PAGES.get(codec, codec)
    example = cells[0].decode(codec, errors="replace").strip()[:40]
    note = (
        f"The file is not UTF-8, so its encoding was guessed as {encoding}; "
        f"if {example!r} looks wrong, name the encoding."
    )
    return Text(_transcode(raw, codec, shown), encoding, (note,))
