import pytest

from opengidd.core.errors import InputError
from opengidd.files.text import read_yaml

TEXT = "a:\n  file: data\\ken.dta\n  label: Côte\n"
ALIASES = "a0: &a0 {x: 1}\n" + "".join(
    f"a{n}: &a{n} {{<<: [{', '.join([f'*a{n - 1}'] * 9)}]}}\n" for n in range(1, 12)
)
CHAIN = "a0: &a0 []\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 60))


@pytest.mark.parametrize(
    "content",
    [
        TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.encode("utf-16-le"),
        TEXT.replace(" ", "\xa0").encode(),
        TEXT.replace("Côte", '"C\\xf4te" # enquête').encode("cp1252"),
    ],
)
def test_yaml_as_windows_saves_it(tmp_path, content):
    (tmp_path / "c.yaml").write_bytes(content)
    assert read_yaml(tmp_path / "c.yaml") == {"a": {"file": "data\\ken.dta", "label": "Côte"}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT, "line 3: not UTF-8"),
        ("a:\n\tb: 1\n", "line 2.*spaces, not tabs"),
        ('a: "C:\\data"\n', "forward slashes"),
        ("a: !!python/object/apply:os.getcwd []\n", "not valid YAML"),
        ("a: !!int x\n", "not valid YAML"),
        ("a: &a [*a]\n", "refers to itself"),
        ("a: " + "[" * 5000, "40 levels"),
        (CHAIN, "40 levels"),
        (ALIASES, "200,000 values"),
        ("#" * 1_000_001, "1,000,000 bytes"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_or_oversized_yaml_is_refused(tmp_path, text, message):
    (tmp_path / "c.yaml").write_bytes(text.encode("cp1252"))
    with pytest.raises(InputError, match=f"c.yaml.*{message}"):
        read_yaml(tmp_path / "c.yaml")
