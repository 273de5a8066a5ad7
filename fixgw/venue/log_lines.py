"""The log's line for each thing that a connection notices, and for each change in the market's state."""

import structlog

from fixgw.session.notices import Kind, Notice
from fixgw.venue.sessions import Link
from matching.model.events import DayStarted, Event, HaltChanged, LuldChanged, PhaseChanged, StepSkipped

_ROUTINE = (Kind.LOGGED_ON, Kind.LOGGED_OUT, Kind.RESEND_REQUESTED, Kind.SEQUENCE_RESET, Kind.LOST)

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


def log_event(event: Event) -> None:
    match event:
        case PhaseChanged():
            log.info("phase", underlying=event.underlying, phase=event.phase.value)
        case LuldChanged():
            log.info("luld", underlying=event.underlying, state=event.state.value)
        case HaltChanged(halt):
            name = "halt_began" if halt.end is None else "halt_ended"
            log.info(name, underlying=halt.underlying or "all", cause=halt.cause.value)
        case StepSkipped():
            log.warning("reaction_step_skipped", order_id=event.order_id, step=event.kind, text=event.text)
        case DayStarted():
            log.info("day_started", trade_date=event.trade_date.isoformat())
