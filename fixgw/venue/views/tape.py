"""The FIX messages. The journal has them with their secrets masked, so no search can guess at one either."""

import re
from contextlib import closing

from fixgw.settings.values import shown
from fixgw.venue.clock import iso_time
from fixgw.venue.errors import NotFound
from fixgw.venue.venue import Venue
from fixgw.venue.views.pages import CURSOR, Json, cursor
from fixgw.venue.views.search import Entry, Search
from fixgw.wire.decoding import decode, skim
from fixgw.wire.encoding import SOH
from fixgw.wire.standard import FIX44

_MSG_TYPE = re.compile(rb"\x0135=([^\x01]*)")
_SEQ = re.compile(rb"\x0134=(?:([0-9]{1,18})\x01)?")
_DIRECTIONS = {"i": "in", "o": "out", "r": "out"}
_BYTES_AN_ITEM = 1000  # a page of larger messages is short


def messages(
    venue: Venue,
    after: str | None,
    limit: int,
    session: str | None,
    msg_type: str | None,
    text: str | None = None,
    newest_first: bool = False,
) -> Json:
    journal = venue.store.journal
    start = (journal.last_id + 1, 0) if newest_first and not after else cursor(after)
    msg_type = msg_type and (FIX44.msg_type_named(msg_type) or msg_type)  # a client may have sent one that FIX lacks
    wanted = (msg_type and f"{SOH}35={msg_type}{SOH}", text and text.replace("|", SOH))
    try:
        needles = [each.encode("latin-1") for each in wanted if each]
    except UnicodeEncodeError:  # no message has such a character
        return {"items": [], "next": None}
    search = Search(journal, session, *(each.lower() if text else each for each in needles), fold=bool(text))
    items: list[Json] = []
    room = limit * _BYTES_AN_ITEM
    with closing(search.before(*start) if newest_first else search.after(*start)) as entries:
        for entry in entries:
            if msg_type is not None and _msg_type(entry.frame) != msg_type:
                continue
            if len(items) == limit or room <= 0:
                return {"items": items, "next": items[-1]["id"]}
            items.append(_item(entry))
            room -= len(entry.frame)
    return {"items": items, "next": None if search.resume_at is None else f"{search.resume_at + newest_first}.0"}


def message(venue: Venue, message_id: str) -> Json:
    row_id, number = cursor(message_id) if CURSOR.fullmatch(message_id) else (0, 0)
    with closing(venue.store.journal.rows(row_id)) as rows:
        row = next(rows, None)
    if row is None or row.id != row_id or not 1 <= number <= len(row.kinds):
        raise NotFound(f"There is no message {shown(message_id)}")
    entry = Entry(row, number, row.frames()[number - 1])
    return _item(entry) | {"fields": [field._asdict() for field in decode(entry.frame)]}


def _msg_type(frame: bytes) -> str | None:
    match = _MSG_TYPE.search(frame)
    return match[1].decode("latin-1") if match else None


def _item(entry: Entry) -> Json:
    name, summary = skim(entry.frame)
    seq = _SEQ.search(entry.frame)
    return {
        "id": entry.id,
        "session": entry.row.session,
        "direction": _DIRECTIONS[entry.kind],
        "time": iso_time(entry.row.time),
        "seq": int(seq[1]) if seq and seq[1] else None,
        "msg_type": _msg_type(entry.frame),
        "name": name,
        "summary": summary,
        "raw": entry.frame.decode("latin-1"),
    }
