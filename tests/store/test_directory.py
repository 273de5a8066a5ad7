import sqlite3
from contextlib import closing

import pytest

from fixgw.store.database import FILE_NAME, FORMAT_VERSION
from fixgw.store.errors import StoreError
from tests.support.broker import SERIES, expect


@pytest.fixture
def used(harness, broker):
    """The file of a venue that has taken an order and stopped."""
    broker.order("11=A")
    harness.close()
    return harness.directory / FILE_NAME


@pytest.fixture
def refused(start, harness):
    def files():
        return {path.name: path.read_bytes() for path in harness.directory.iterdir()}

    def refused(**settings):
        before = files()
        with pytest.raises(StoreError) as refusal:
            start(**harness.settings | settings)
        assert files() == before
        message = str(refusal.value)
        assert str(harness.directory) in message
        assert "--data-dir" in message
        assert "\n" not in message
        return message

    return refused


def run(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def foreign(path):
    path.unlink()
    run(path, "CREATE TABLE recipes (name)")


def zero_all_but_the_first_page(path):
    data = path.read_bytes()
    path.write_bytes(data[:4096].ljust(len(data), b"\0"))


DAMAGE = {
    "foreign": (foreign, "not written by fixgw"),
    "text": (lambda path: path.write_text("some notes\n" * 100, encoding="utf-8"), "not a database"),
    "cut short": (lambda path: path.write_bytes(path.read_bytes()[:5000]), "malformed"),
    "zeroed": (zero_all_but_the_first_page, "malformed"),
    "bad record": (lambda path: run(path, "UPDATE records SET value = '{' WHERE kind = 'class'"), "cannot be read"),
    "lost record": (lambda path: run(path, "DELETE FROM records WHERE kind = 'book'"), "cannot be read"),
    "lost counters": (lambda path: run(path, "DELETE FROM counters"), "cannot be read"),
    "newer": (lambda path: run(path, f"PRAGMA user_version = {FORMAT_VERSION + 1}"), "Upgrade fixgw"),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_file_that_cannot_be_used_is_left_alone_until_fresh(harness, used, refused, kind):
    damage, cause = DAMAGE[kind]
    damage(used)
    assert cause in refused()
    harness.open(fresh=True)
    expect(harness.broker().order("11=A"), "150=0")


@pytest.mark.usefixtures("used")
@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"comp_id": "NOM"}, "comp_id was PHLX, and is now NOM"),
        ({"clock": "manual"}, "clock was real, and is now manual"),
        ({"rules": {"luld": False}}, "rules.luld was true, and is now false"),
        ({"rules": {"zero_bid": {"price": "0.10"}}}, "rules.zero_bid.price was not set, and is now 0.10"),
        ({"classes": [{"underlying": "XYZ"}]}, "classes.ABC"),
        ({"classes": [{"underlying": "XYZ", "series": [SERIES]}, {"underlying": "ABC"}]}, "classes.XYZ.series"),
    ],
)
def test_other_settings_are_named(refused, settings, cause):
    assert cause in refused(**settings)


@pytest.mark.parametrize(
    ("house", "cause"),
    [
        (
            {"default": {"bid": "2.00", "ask": "2.10"}},
            "house.default was 100 at 1.00 by 100 at 1.10, and is now 100 at 2",
        ),
        ({"default": None}, "house.default was 100 at 1.00 by 100 at 1.10, and is now not set"),
        ({"quotes": {SERIES: {"ask": "0.05", "ask_size": 7}}}, f"house.quotes.{SERIES} was 100 at 0.00 by 100 at 0.05"),
        ({"quotes": {SERIES: {"ask": "0.05"}, "XYZ351221P00050000": {}}}, "was for 1 series, and is now for 2 series"),
    ],
)
def test_the_house_quotes_cannot_change_under_the_books_that_show_them(harness, refused, house, cause):
    earlier = {"default": {"bid": "1.00", "ask": "1.10"}, "quotes": {SERIES: {"ask": "0.05"}}}
    harness.close()
    harness.settings["house"] = earlier
    harness.open(fresh=True)
    harness.close()
    assert cause in refused(house=earlier | house)


def test_a_locked_directory_is_refused_even_with_fresh(harness, broker, refused):
    broker.order("11=A")
    assert "locked by another venue" in refused()
    with pytest.raises(StoreError, match="locked"):
        harness.open(fresh=True)
    harness.crash()
    broker.log_on()
    assert broker.working() == ["A"]


def test_other_users_cannot_read_a_new_directory(harness):
    assert harness.directory.stat().st_mode & 0o777 == 0o700


def test_fresh_erases_no_other_file(harness):
    notes = harness.directory / "notes.txt"
    notes.write_text("mine", encoding="utf-8")
    harness.restart(fresh=True)
    assert notes.read_text(encoding="utf-8") == "mine"


def test_a_file_in_place_of_the_directory(start, tmp_path):
    (tmp_path / "data").write_text("mine", encoding="utf-8")
    with pytest.raises(StoreError, match="it is a file"):
        start()
