"""The FIX sessions, and what has gone wrong for their clients."""

from fixgw.dialects.definition import PLAIN
from fixgw.settings.dialects import AUTO
from fixgw.settings.model import Settings
from fixgw.venue.faults.active import Fault, FaultKind
from fixgw.venue.findings.record import Finding
from fixgw.venue.refusals import Refusal
from fixgw.venue.sessions import SessionContext
from fixgw.venue.venue import Venue
from fixgw.venue.views.pages import Json, cursor, page


def how_to_connect(settings: Settings) -> Json:
    """In the default dialect; or, if sessions are listed and none of them speaks it, in that of the first."""
    listed = {each.comp_id: each.dialect for each in settings.sessions or ()}
    dialect = settings.session_defaults.dialect
    if listed and dialect not in listed.values():
        dialect = next(iter(listed.values()))
    names = {comp_id: each.name if each else AUTO for comp_id, each in listed.items()}
    return {
        "dialect": dialect.name if dialect else AUTO,
        "begin_strings": [dialect.begin_string] if dialect else list(PLAIN),
        "comp_id": settings.comp_id or (dialect.comp_id if dialect else None),
        "required_header": [dialect.dictionary.label(tag) for tag in dialect.required_header] if dialect else [],
        "sender_comp_ids": None if settings.sessions is None else list(names),
        "sender_dialects": None if settings.sessions is None else names,
    }


def sessions(venue: Venue, after: str | None, limit: int) -> Json:
    names = sorted(name for name in venue.sessions.by_name if after is None or name > after)[: limit + 1]

    def addressed(sender: str | None, target: str | None) -> tuple[str | None, str | None]:
        """Where a client has one CompID to call, its Logon to any other was still meant for its session."""
        return sender, None if venue.settings.venue_comp_id(sender or "") else target

    refused = {addressed(each.sender_comp_id, each.target_comp_id): each for each in venue.refusals.latest}

    def show(context: SessionContext) -> Json:
        refusal = refused.get(addressed(context.session.client_comp_id, context.session.venue_comp_id))
        return _session(venue, context) | {"last_refusal": refusal and refusal.as_json()}

    return page([venue.sessions.by_name[name] for name in names], limit, show, "session")


def refusals(venue: Venue, after: str | None, limit: int) -> Json:
    last = cursor(after)[0]
    found = [each for each in reversed(venue.refusals.latest) if not after or each.id < last]
    return page(found, limit, Refusal.as_json, "id")


def findings(venue: Venue, after: str | None, limit: int, session: str | None) -> Json:
    last = cursor(after)[0]
    found = [each for each in venue.findings.all() if each.id > last and session in (None, each.session)]
    return page(found, limit, Finding.as_json, "id")


def _session(venue: Venue, context: SessionContext) -> Json:
    session = context.session
    return {
        "session": session.name,
        "comp_id": session.client_comp_id,
        "venue_comp_id": session.venue_comp_id,
        "dialect": context.dialect.definition.name,
        "begin_string": context.dialect.definition.begin_string,
        "role": context.settings.role,
        "built_in": context.is_sample,
        "state": context.link.connection.state.name.lower() if context.link else "disconnected",
        "peer": context.link and context.link.peer,
        "next_in": session.next_in,
        "next_out": session.next_out,
        "throttle": context.throttle and context.throttle.rate,
        "faults": [_fault(kind, fault) for kind, fault in context.faults.items()],
        "held": list(venue.order_entry.holds.by_session.get(session.name, ())),
    }


def _fault(kind: FaultKind, fault: Fault) -> Json:
    shown: Json = {"kind": kind.value, "remaining": fault.remaining, "msg_type": fault.msg_type}
    if kind is FaultKind.DELAY:
        shown["seconds"] = fault.delay_ms / 1000
    elif kind is FaultKind.UNKNOWN_TAG:
        shown |= {"tag": fault.tag, "value": fault.value}
    return shown
