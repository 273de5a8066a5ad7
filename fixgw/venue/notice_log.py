"""The log's line for each thing that a connection notices."""

import structlog

from fixgw.session.notices import Kind, Notice
from fixgw.venue.sessions import Link

_ROUTINE = (Kind.LOGGED_ON, Kind.LOGGED_OUT, Kind.RESEND_REQUESTED, Kind.SEQUENCE_RESET)

log = structlog.get_logger()


def log_notice(link: Link, notice: Notice) -> None:
    session = link.connection.session
    details = {
        "session": session and session.name,
        "peer": link.peer,
        "cause": notice.cause and notice.cause.value,
        "sender_comp_id": notice.sender_comp_id,
        "target_comp_id": notice.target_comp_id,
        "text": notice.text,
        "sample": notice.sample.decode("latin-1"),
    }
    write = log.info if notice.kind in _ROUTINE else log.warning
    write(notice.kind.value, **{key: value for key, value in details.items() if value})
