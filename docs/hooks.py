"""MkDocs hooks: the README is the site's first page, and equations need no script or network."""

import re
from html import unescape
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[1]
_OUTSIDE = re.compile(r"\]\((?:\.\./([^)#]+)|(LICENSE|CITATION\.cff))")
_EQUATION = re.compile(r'<(span|div) class="arithmatex">\s*\\[(\[](.*?)\\[)\]]\s*</\1>', re.DOTALL)


def on_files(files: Files, config: Any) -> Files:
    """Add the README, and as text each file of the repository that a page links to."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    files.append(File.generated(config, "index.md", content=readme.replace("](docs/", "](")))
    texts = [readme, *(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/*.md"))]
    for name in {"".join(found) for text in texts for found in _OUTSIDE.findall(text)}:
        files.append(File.generated(config, f"files/{name}.txt", abs_src_path=str(ROOT / name)))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    markdown = markdown.replace("](../README.md", "](index.md")
    return _OUTSIDE.sub(lambda link: f"](files/{link[1] or link[2]}.txt", markdown)


def on_page_content(html: str, **_: Any) -> str:
    def as_mathml(found: re.Match[str]) -> str:
        return str(convert(unescape(found[2]), display="block" if found[1] == "div" else "inline"))

    return _EQUATION.sub(as_mathml, html)
