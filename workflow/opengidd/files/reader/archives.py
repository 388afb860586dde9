"""Files inside zip and gzip archives, and the limits on size."""

import gzip
import re
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from shutil import copyfileobj
from tempfile import TemporaryDirectory

from opengidd.core.errors import InputError, listing, suggestion

ARCHIVES = (".zip", ".gz")
MAX_BYTES = 16_000_000_000
MAX_RATIO = 500
"""Surveys pack to a tenth or, if mostly empty, to a hundredth of their size."""
_SMALL = 50_000_000
"""Up to this many bytes, any ratio is harmless."""
_LAST_RESORT = (".dat", ".prn", ".por")
"""Publishers pack these beside a copy of the table in a better format."""
_METADATA = re.compile(r"^Metadata_(Country|Indicator)_|Metadata\.\w+$|^WDI(?!CSV|Data)\D+\.csv$")
"""What the World Bank packs beside its data."""
_NOT_DATA = re.compile(r"(^|/)(__MACOSX/|\.[^/]*$|~\$|(read_?me|licen[cs]e)[^/]*\.txt$)", re.I)


def refuse_oversize(size: int, packed: int, source: str) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{source}: over the limit of {MAX_BYTES / 1e9:g} GB. Keep only the columns you need."
        )
    if size > max(_SMALL, MAX_RATIO * packed):
        raise InputError(
            f"{source}: unpacks to over {MAX_RATIO} times its size, which is the limit. "
            "If you trust it, unpack it yourself or save it in another format."
        )


def choose(names: Sequence[str], given: int | str, source: str, what: str) -> str:
    """Return the name that a setting gives: exactly, in another letter case, or by position."""
    text = str(given)
    if text in names:
        return text
    alike = [name for name in names if name.strip().lower() == text.strip().lower()]
    if len(alike) == 1:
        return alike[0]
    if text.isdecimal() and 1 <= int(text) <= len(names):
        return names[int(text) - 1]
    raise InputError(f"{source}: no {what} '{given}'. {suggestion(given, names)}")


@contextmanager
def unpacked(path: Path, member: str | None, types: Collection[str]) -> Iterator[tuple[Path, str]]:
    """Yield a plain file and its name for messages. An unpacked copy is removed afterwards."""
    kind, size = path.suffix.lower(), path.stat().st_size
    refuse_oversize(size, size, str(path))
    if kind not in ARCHIVES:
        yield path, str(path)
        return
    with TemporaryDirectory() as folder:
        if kind == ".zip":
            with zipfile.ZipFile(path) as archive:
                name = _member(archive, member, types, str(path))
                source, part = f"{path} ({name})", archive.getinfo(name)
                copy = _copy_of(name, folder, types, source)
                refuse_oversize(part.file_size, part.compress_size, source)
                with archive.open(part) as packed, copy.open("wb") as file:
                    copyfileobj(packed, file)
        else:
            source = str(path)
            copy = _copy_of(path.stem, folder, types, source)
            with path.open("rb") as raw, gzip.open(raw) as stream, copy.open("wb") as file:
                while block := stream.read(1 << 20):
                    file.write(block)
                    refuse_oversize(file.tell(), raw.tell(), source)
        yield copy, source


def _copy_of(name: str, folder: str, types: Collection[str], source: str) -> Path:
    """Only the ending of a packed name is used, so it cannot point outside the folder."""
    suffix = PurePosixPath(name).suffix.lower()
    if suffix in ARCHIVES:
        raise InputError(f"{source}: an archive inside an archive. Unpack the outer one.")
    if suffix not in types:
        raise InputError(
            f"{source}: unknown file type inside. Name it with one of {listing(types)}."
        )
    return Path(folder, f"table{suffix}")


def _member(
    archive: zipfile.ZipFile, member: str | None, types: Collection[str], source: str
) -> str:
    files = [n for n in archive.namelist() if not n.endswith("/") and not _NOT_DATA.search(n)]
    if member is not None:
        same_name = [name for name in files if PurePosixPath(name).name == member]
        if member not in files and len(same_name) == 1:
            return same_name[0]
        return choose(files, member.replace("\\", "/"), source, "member")
    tables = [name for name in files if PurePosixPath(name).suffix.lower() in (*types, *ARCHIVES)]
    tables = [name for name in tables if not name.lower().endswith(_LAST_RESORT)] or tables
    tables = [name for name in tables if not _METADATA.search(name)] or tables
    if len(tables) > 1:
        raise InputError(
            f"{source}: holds {len(tables)} data files ({listing(tables)}). Set 'member' to one."
        )
    if not tables:
        raise InputError(f"{source}: holds no data file. Pack one of {listing(types, 30)}.")
    return tables[0]
