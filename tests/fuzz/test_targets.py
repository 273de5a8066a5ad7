"""Each fuzzer's check, without atheris, on its seeds and on a few seeded changes to them."""

from random import Random

import pytest

from tests.fuzz import codec, logs, venue
from tests.fuzz.mutation import with_a_field_changed


@pytest.mark.parametrize("target", [codec, venue, logs], ids=lambda target: target.__name__)
def test_the_check_holds_near_the_seeds(target):
    dice = Random(44)
    for data in [b"", *target.seeds()]:
        for _ in range(3):
            target.check(data)
            data = with_a_field_changed(data, dice)


def test_the_venues_seeds_get_past_the_dictionary_to_each_service():
    answers = [dict(pairs) for seed in venue.seeds() for pairs in venue.check(seed)]
    assert {answer[35] for answer in answers} >= {*"0589AWXbfhjry", "AI"}
    assert [answer[58] for answer in answers if answer[35] == "3"] == []


def test_the_logs_seeds_are_read_whole():
    for seed in logs.seeds():
        messages = logs.check(seed)
        assert len(messages) >= 2
        assert not any(message.truncated for message in messages)
