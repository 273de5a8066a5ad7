from datetime import time

import pytest

from fixgw.settings.errors import InputError
from fixgw.settings.loading import load_settings
from matching.model.rulebook import Hours


@pytest.fixture
def load(tmp_path):
    def load(text, name="venue.yaml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return load_settings(tmp_path / name).rulebook().hours

    return load


def test_times_and_days_are_read_as_people_write_them(load):
    hours = load("hours: {pre_open: 12:05 AM, open: 9:30, close: 4:15:30pm, days: [Monday, SUN]}")
    assert hours == Hours(time(0, 5), time(9, 30), time(16, 15, 30), frozenset({0, 6}))


def test_a_file_changes_one_inherited_time_or_drops_the_schedule(load):
    load("hours: {pre_open: 06:00, open: 07:00}", "base.yaml")
    assert load("{extends: base.yaml, hours: {close: 08:00}}") == Hours(time(6), time(7), time(8), frozenset(range(5)))
    assert load("{extends: base.yaml, hours: none}") is None


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("pre_open: 09:31", r"pre_open \(09:31:00\) must not be after open"),
        ("close: 09:30", r"close \(09:30:00\) must be after open"),
        ("close: 4:00", "24-hour clock"),
        ("close: 24:00", "'24:00' is not a time of day"),
        ("close: 13:00 pm", "is not a time of day"),
        ("open: 930", "is not a time of day"),
        ("open: 09:30Z", "is not a time of day"),
        ("days: []", "at least one day"),
        ("days: [mon, Monday]", "listed twice"),
        ("days: [mon, 2]", "'2' is not a day of the week"),
    ],
)
def test_a_schedule_that_cannot_be_is_refused_with_its_line(load, keys, cause):
    with pytest.raises(InputError, match=f"line 2.*{cause}"):
        load(f"comp_id: PHLX\nhours: {{{keys}}}")
