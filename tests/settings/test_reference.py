import re
from pathlib import Path
from typing import get_args, get_origin

import pytest

from fixgw.settings.loading import settings_from
from fixgw.settings.model import Settings
from fixgw.settings.reader import parse_yaml
from fixgw.settings.schema import Section

PAGE = (Path(__file__).parents[2] / "docs" / "settings.md").read_text(encoding="utf-8")


def fields_under(annotation, top=None):
    """Each (top-level key, key, field) that a venue file can hold."""
    if get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, Section):
        for name, field in annotation.model_fields.items():
            yield top, field.alias or name, field
            yield from fields_under(field.annotation, top or name)
    for argument in get_args(annotation):
        yield from fields_under(argument, top)


def documented():
    """Each (top-level key, key) in a table, where the heading above names the top-level keys."""
    for part in PAGE.split("\n## ")[1:]:
        tops = re.findall(r"`(\w+)`", part.partition("\n")[0]) or [None]
        if "\n| Key |" in part:
            for dotted in re.findall(r"^\| `([\w.]+)` \|", part, re.MULTILINE):
                yield from ((top, dotted.rpartition(".")[2]) for top in tops)


def test_the_page_lists_every_key_and_no_other():
    keys = {(top, key) for top, key, _ in fields_under(Settings)}
    assert set(documented()) - {("session_defaults", "comp_id")} == keys


def test_every_key_has_a_description():
    assert [key for _, key, field in fields_under(Settings) if not field.description] == []


@pytest.mark.parametrize("example", re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL), ids=lambda text: text[:12])
def test_an_example_loads_and_changes_something(example):
    assert settings_from(parse_yaml(example, "settings.md")) != settings_from({})
