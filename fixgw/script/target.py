"""An acceptor that is already running, and which cases can be played against it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from fixgw.script.actions import ActionCall
from fixgw.script.case import Case
from fixgw.script.scenario import START_TIME
from fixgw.settings.loading import load_settings
from fixgw.settings.market import OptionClass
from fixgw.settings.model import DEFAULT_PROFILE, Settings

Perform = Callable[[str, Mapping[str, str]], object]


@dataclass(frozen=True, slots=True)
class Target:
    host: str
    port: int
    perform: Perform | None = None  # Does a control action, or raises ControlError.
    settings: Settings | None = None  # As far as they are known.
    sender_comp_id: str | None = None  # For a scenario's first session.
    target_comp_id: str | None = None

    def why_not(self, case: Case) -> str | None:
        """The reason why a case cannot run here, if there is one."""
        if self.perform is None:
            if action := next((step for step in case.steps if isinstance(step.detail, ActionCall)), None):
                return f"its step {action.verb} is a control action, and no --control is given"
            if any(party.manual for party in case.parties):
                return "its manual session counts from MsgSeqNum(34) 1, which takes a reset, and no --control is given"
        known = self.settings or load_settings(DEFAULT_PROFILE)
        if case.settings.profile != known.profile:
            actual = f"runs {known.profile}" if self.settings else "is not known to run it; give --control or --config"
            return f"it needs the profile {case.settings.profile}, and the venue {actual}"
        if keys := [key for key in Settings.model_fields if not _satisfied(key, case.settings, known)]:
            return f"the venue is not known to match its settings ({', '.join(keys)}); if it does, say so with --config"
        return None


def _satisfied(key: str, needed: Settings, known: Settings) -> bool:
    if getattr(needed, key) == getattr(known, key):
        return True
    match key:
        case "clock":
            return True
        case "comp_id":
            return needed.comp_id is None
        case "start_time":
            return needed.start_time == START_TIME
        case "classes":  # A venue that lists on first use has any class that asks for nothing special.
            plain = (each == OptionClass(underlying=each.underlying) for each in needed.classes or ())
            return known.classes is None and all(plain)
    return False
