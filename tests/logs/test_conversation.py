import pytest

from fixgw.logs.conversation import Conversation, Skip
from fixgw.logs.reader import Scanner
from fixgw.script.lru import LruCache
from fixgw.wire.standard import FIX44
from tests.logs.samples import framed


def talk(*bodies, clients=()):
    conversation = Conversation(Scanner(map(framed, bodies), FIX44), clients)
    return [(turn.session.client, turn.from_client) for turn in conversation], conversation.skipped


def test_a_log_that_starts_with_the_venues_logon_still_finds_the_client():
    turns, _ = talk("35=A|49=V|56=C", "35=0|49=C|56=V", "35=8|49=V|56=C")
    assert turns == [("C", False), ("C", True), ("C", False)]


def test_with_no_order_the_first_to_log_on_is_the_client():
    assert talk("35=A|49=C|56=V", "35=A|49=V|56=C")[0] == [("C", True), ("C", False)]


def test_heartbeats_alone_do_not_say_who_the_client_is():
    assert talk("35=0|49=C|56=V") == ([], {Skip.NO_CLIENT: 1})


def test_a_named_client_overrules_and_selects():
    assert talk("35=D|49=C|56=V", "35=D|49=X|56=Y", clients=["v"]) == ([("V", False)], {Skip.OTHER_SESSION: 1})


def test_one_mask_for_both_comp_ids_leaves_the_message_type_to_tell():
    assert talk("35=D|49=***|56=***", "35=8|49=***|56=***")[0] == [("***", True), ("***", False)]


@pytest.mark.parametrize(
    ("second", "is_repeat"),
    [
        ("34=2|52=20240304-15:00:09|43=Y|11=A", True),
        ("34=2|52=20240304-15:00:00|11=A", True),
        ("34=3|52=20240304-15:00:09|43=Y|11=B", False),  # Its original is not in the log.
        ("34=2|52=20240305-15:00:00|11=A", False),  # The numbers were reset overnight.
    ],
)
def test_a_message_counts_once(second, is_repeat):
    turns, skipped = talk("35=D|49=C|56=V|34=2|52=20240304-15:00:00|11=A", f"35=D|49=C|56=V|{second}")
    assert (len(turns), skipped[Skip.REPEATED]) == ((1, 1) if is_repeat else (2, 0))


def test_a_table_forgets_what_was_used_longest_ago():
    table = LruCache(2)
    table.put("a", 1)
    table.put("b", 2)
    table.get("a")
    table.put("c", 3)
    assert [table.get(key) for key in "abc"] == [1, None, 3]
