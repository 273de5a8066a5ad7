"""The FIX messages. The journal keeps them with passwords masked, so a search cannot confirm a guess at one."""

from contextlib import closing

from fixgw.dialects.definition import PLAIN
from fixgw.dialects.journal import field_bytes, msg_type_of, seq_of
from fixgw.dialects.meanings import LIQUIDITIES
from fixgw.dialects.report_translation import event_of
from fixgw.settings.dialects import dialect_of_version
from fixgw.settings.values import shown
from fixgw.venue.clock import iso_time
from fixgw.venue.errors import NotFound
from fixgw.venue.venue import Venue
from fixgw.venue.views.pages import CURSOR, Json, cursor
from fixgw.venue.views.search import Entry, Search
from fixgw.wire.decoding import decode, skim, split_fields
from fixgw.wire.dictionary import Dictionary
from fixgw.wire.encoding import SOH
from fixgw.wire.framing import begin_string_of
from fixgw.wire.standard import FIX42, FIX44, STANDARDS
from fixgw.wire.tags import MsgType, Tag

_DIRECTIONS = {"i": "in", "o": "out", "r": "out"}  # by the journal's kinds: received, sent and resent
_BYTES_AN_ITEM = 1000  # a page ends early once its messages are larger than this on average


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
    dictionary = dictionary_of(venue, session)
    msg_type = msg_type and (
        dictionary.msg_type_named(msg_type) or FIX42.msg_type_named(msg_type) or msg_type
    )  # a client may send one that FIX lacks
    try:
        needles = [field_bytes(Tag.MSG_TYPE, msg_type)] if msg_type else []
        needles += [text.replace("|", SOH).encode("latin-1")] if text else []
    except UnicodeEncodeError:  # no message has such a character
        return {"items": [], "next": None}
    search = Search(journal, session, *(each.lower() if text else each for each in needles), fold=bool(text))
    items: list[Json] = []
    room = limit * _BYTES_AN_ITEM
    with closing(search.before(*start) if newest_first else search.after(*start)) as entries:
        for entry in entries:
            if msg_type is not None and msg_type_of(entry.frame) != msg_type:
                continue
            if len(items) == limit or room <= 0:
                return {"items": items, "next": items[-1]["id"]}
            items.append(_item(venue, entry))
            room -= len(entry.frame)
    return {"items": items, "next": None if search.resume_at is None else f"{search.resume_at + newest_first}.0"}


def message(venue: Venue, message_id: str) -> Json:
    row_id, number = cursor(message_id) if CURSOR.fullmatch(message_id) else (0, 0)
    with closing(venue.store.journal.rows(row_id)) as rows:
        row = next(rows, None)
    if row is None or row.id != row_id or not 1 <= number <= len(row.kinds):
        raise NotFound(f"There is no message {shown(message_id)}")
    entry = Entry(row, number, row.frames()[number - 1])
    fields = decode(entry.frame, dictionary_of(venue, row.session, entry.frame))
    return _item(venue, entry) | {"fields": [field._asdict() for field in fields]}


def message_types(venue: Venue, session: str) -> Json:
    if session not in venue.sessions.by_name:
        raise NotFound(f"There is no FIX session {shown(session)}")
    names = dictionary_of(venue, session).message_names
    return {"items": [{"msg_type": code, "name": name} for code, name in names.items()], "next": None}


def dictionary_of(venue: Venue, session: str | None, frame: bytes | None = None) -> Dictionary:
    """That of a FIX session; but a standard one if there is no such session, or the frame is in another version."""
    context = venue.sessions.by_name.get(session or "")
    own = context.session.dictionary if context else FIX44
    version = own.begin_string if frame is None else begin_string_of(frame)
    return own if version == own.begin_string else STANDARDS.get(version, own)


def _meaning(venue: Venue, entry: Entry) -> Json:
    """What one of the venue's ExecutionReports tells of, in words that are the same in every dialect."""
    context = venue.sessions.by_name.get(entry.row.session)
    if context is None or entry.kind == "i" or msg_type_of(entry.frame) != MsgType.EXECUTION_REPORT:
        return {"event": None, "liquidity": None}
    definition, version = context.dialect.definition, begin_string_of(entry.frame)
    if version != definition.begin_string and version in PLAIN:
        definition = dialect_of_version(version)
    fields = dict(reversed(split_fields(entry.frame.decode("latin-1"), definition.dictionary)))
    # One flag may stand for a routed trade and for another kind, and only the routed one names a market.
    words = [each.word for each in definition.meanings.said(fields) if each.word in LIQUIDITIES]
    liquidity = next((word for word in words if word != "routed" or Tag.LAST_MKT in fields), None)
    return {"event": event_of(definition, fields), "liquidity": liquidity}


def _item(venue: Venue, entry: Entry) -> Json:
    name, summary = skim(entry.frame, dictionary_of(venue, entry.row.session, entry.frame))
    return {
        "id": entry.id,
        "session": entry.row.session,
        "direction": _DIRECTIONS[entry.kind],
        "time": iso_time(entry.row.time),
        "seq": seq_of(entry.frame),
        "msg_type": msg_type_of(entry.frame),
        "name": name,
        "summary": summary,
        **_meaning(venue, entry),
        "raw": entry.frame.decode("latin-1"),
    }
