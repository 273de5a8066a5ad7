"""An acceptor that is already running, and which cases can be played against it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from fixgw.dialects.definition import STANDARD
from fixgw.script.actions import ActionCall
from fixgw.script.case import Case
from fixgw.script.fields import Template
from fixgw.script.matchers import Pattern
from fixgw.script.scenario import START_TIME
from fixgw.script.speaking import dialect_of
from fixgw.settings.dialects import load_dialect
from fixgw.settings.loading import load_settings
from fixgw.settings.market import OptionClass
from fixgw.settings.model import DEFAULT_PROFILE, Settings
from fixgw.settings.sessions import SessionSettings
from fixgw.wire.tags import Tag
from matching.model.series import parse_series, underlying_of

Perform = Callable[[str, Mapping[str, str]], object]

_DATES = (Tag.TRANSACT_TIME, Tag.TRADE_DATE, Tag.EXPIRE_TIME, Tag.EXPIRE_DATE)


@dataclass(frozen=True, slots=True)
class Target:
    host: str
    port: int
    perform: Perform | None = None  # Does a control action, or raises ControlError.
    settings: Settings | None = None  # What --config and the control API tell of them.
    sender_comp_id: str | None = None  # Replaces the CompID of a scenario's first session.
    target_comp_id: str | None = None
    has_house: bool = False  # It has a house market maker, so its books are not empty.

    def why_not(self, case: Case) -> str | None:
        """The reason why a case cannot run here, if there is one."""
        if self.perform is None:
            if action := next((step for step in case.steps if isinstance(step.detail, ActionCall)), None):
                return f"its step {action.verb} is a control action, and no --control is given"
            if any(spec.manual for spec in case.sessions):
                return "its manual session counts from MsgSeqNum(34) 1, which takes a reset, and no --control is given"
        known = self.settings or load_settings(DEFAULT_PROFILE)
        if case.settings.profile != known.profile:
            actual = f"runs {known.profile}" if self.settings else "is not known to run it; give --control or --config"
            return f"it needs the profile {case.settings.profile}, and the venue {actual}"
        if self.settings and (reason := self._other_dialect(case, self.settings)):
            return reason
        if keys := [key for key in Settings.model_fields if not _satisfied(key, case, known)]:
            return f"the venue is not known to match its settings ({', '.join(keys)}); if it does, say so with --config"
        if self.has_house and case.settings.house is None:
            return "it needs empty books, and the venue has a house market maker"
        return None

    def _other_dialect(self, case: Case, known: Settings) -> str | None:
        for spec in case.sessions:
            comp_id = (self.sender_comp_id if spec is case.sessions[0] else None) or spec.comp_id
            spoken, theirs = spec.dialect or load_dialect(STANDARD), dialect_of(comp_id, known)
            if theirs and theirs.key != spoken.key:
                return f"its session {spec.name} speaks {spoken.name}, and the venue gives it {theirs.name}"
        return None


def _but_for_dialect(session: SessionSettings) -> dict[str, object]:
    return {key: value for key, value in session if key not in ("dialect", "optional_reports")}


def _satisfied(key: str, case: Case, known: Settings) -> bool:
    """Whether the venue's setting suits the case: it is the same, or the case does not depend on it."""
    needed = case.settings
    if key == "start_time":
        dated = needed.start_time != START_TIME or any(tag in _DATES for tag, _ in _literals(case))
        return needed.start_ms == known.start_ms or not dated
    if getattr(needed, key) == getattr(known, key):
        return True
    match key:
        case "clock":
            return all(step.verb != "advance" for step in case.steps)
        case "comp_id":
            return needed.comp_id is None
        case "session_defaults":
            return _but_for_dialect(needed.session_defaults) == _but_for_dialect(known.session_defaults)
        case "sessions" if needed.sessions and known.sessions:
            return list(map(_but_for_dialect, needed.sessions)) == list(map(_but_for_dialect, known.sessions))
        case "classes":
            return known.classes is None and _listing_on_first_use_will_do(case)
    return False


def _listing_on_first_use_will_do(case: Case) -> bool:
    """Whether a venue that lists any series suits the case: its classes have default settings, and it uses no other."""
    classes = case.settings.classes or ()
    symbols = [value for tag, value in _literals(case) if tag == Tag.SYMBOL]
    named = {series.root if (series := parse_series(symbol)) else symbol for symbol in symbols}
    for step in case.steps:
        if isinstance(step.detail, ActionCall):
            arguments = step.detail.arguments
            named.add(arguments.get("underlying") or underlying_of(arguments.get("series", "")))
    is_plain = all(each == OptionClass(underlying=each.underlying) for each in classes)
    return is_plain and named <= {"", *(each.underlying for each in classes)}


def _literals(case: Case) -> Iterator[tuple[int, str]]:
    """The values that the case spells out, in what it sends and in what it expects."""
    for step in case.steps:
        if isinstance(step.detail, Template):
            # The venue does not compare a request's TransactTime(60) with market time.
            yield from ((tag, value) for tag, value in step.detail.fields if value and tag != Tag.TRANSACT_TIME)
        elif isinstance(step.detail, Pattern):
            yield from ((matcher.tag, value) for matcher in step.detail.matchers for value in matcher.one_of)
