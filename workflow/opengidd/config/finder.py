"""Find the files that a config names."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from opengidd.core.errors import InputError
from opengidd.files.project import PROJECT
from opengidd.files.published import Source, cache_folder, published_files

T = TypeVar("T")


def plain_path(path: Path) -> Path:
    """Make a path absolute, without `..` or `~`."""
    return Path(os.path.abspath(path.expanduser()))  # noqa: PTH100 - links keep their own names


class Finder:
    def __init__(self, config: Path, data: Path | None, homes: Mapping[str, Path]) -> None:
        self.config, self.data, self.homes = config, data, homes
        self.generated: Path | None = None
        self.downloads: dict[str, Source] = {}
        self.missing: list[str] = []
        self.problems: list[str] = []

    def find(self, name: str, key: str, beside: Sequence[Path] = (), shipped: bool = False) -> Path:
        """Look beside the mapping, beside the config that names it, and in the data folder.

        Without a data folder, a published file is taken from the cache.
        """
        places = (*beside, self.homes.get(name), self.config.parent, self.data)
        folders = [folder for folder in places if folder]
        candidates = [plain_path(folder / Path(name).expanduser()) for folder in folders]
        found = list({path.resolve(): path for path in candidates if path.exists()}.values())
        if len(found) > 1:
            self.problems.append(
                f"{self.config}, {key}: '{name}' could be {found[0]} or {found[1]}. "
                "Give the full path."
            )
        if found:
            return found[0]
        if shipped and (PROJECT / "config" / name).is_file():
            return plain_path(PROJECT / "config" / name)
        if self.generated and name.startswith("resources/"):
            return self.generated / name
        source = published_files().get(name)
        if source and not self.data:
            self.downloads[name] = source
            return cache_folder() / "data" / name
        self.missing.append(f"{key}: {name}" + (f"  from  {source.address}" if source else ""))
        return candidates[0]

    def attempt(self, read: Callable[[Path], T], path: Path) -> T | None:
        try:
            return read(path)
        except InputError as error:
            self.problems.append(str(error))
            return None

    def all_problems(self) -> list[str]:
        where = f" or in {self.data}. Put" if self.data else ". Give --data, or put"
        absent = f"{self.config}: these are not beside the config{where} them there:"
        return self.problems + (["\n  ".join([absent, *self.missing])] if self.missing else [])

    def raise_problems(self) -> None:
        if problems := self.all_problems():
            raise InputError("\n".join(problems))
