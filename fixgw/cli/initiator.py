"""The settings file with which one of the QuickFIX engines logs on to the starter venue."""

import re
from dataclasses import dataclass
from pathlib import Path

from fixgw.server.addresses import FIX_PORT, LOOPBACK

CLIENT_COMP_ID = "BROKER1"  # as in templates/venue.yaml


@dataclass(frozen=True)
class Engine:
    """`schedule` is the lines that make it keep its sequence numbers overnight, as the venue does."""

    title: str
    schedule: tuple[str, ...]
    has_sub_id_setting: bool = True
    has_dictionary_switch: bool = True


_NON_STOP = (
    "# The venue keeps its sequence numbers from day to day, so the initiator must too.",
    "NonStopSession=Y",
)
_NO_SCHEDULE = (
    "# The venue keeps its sequence numbers from day to day. With no StartTime and EndTime, so does the initiator.",
)
# QuickFIX 1.15.1 ignores NonStopSession. 1.16.0 applies it only after it has reset a store from an earlier day.
_WEEKLY = (
    "# The venue keeps its sequence numbers from day to day. QuickFIX keeps its own for a week at most: they start",
    "# again at 1 on Sunday at 00:00 UTC. After that, this lets it in and brings it every report by resend:",
    f"#   fixgw ctl set_seqnums session={CLIENT_COMP_ID} next_in=1",
    "StartDay=Sunday",
    "StartTime=00:00:00",
    "EndDay=Sunday",
    "EndTime=00:00:00",
)

ENGINES = {
    "quickfix": Engine("QuickFIX", _WEEKLY, has_sub_id_setting=False),
    "quickfixj": Engine("QuickFIX/J", _NON_STOP),
    "quickfixn": Engine("QuickFIX/n", _NON_STOP),
    "quickfixgo": Engine("QuickFIX/Go", _NO_SCHEDULE, has_dictionary_switch=False),
}
_LANGUAGES = {
    **dict.fromkeys(("", "c++", "cpp", "python", "py", "ruby"), "quickfix"),
    **dict.fromkeys(("j", "java"), "quickfixj"),
    **dict.fromkeys(("n", "net", "dotnet", "c#", "csharp"), "quickfixn"),
    **dict.fromkeys(("go", "golang"), "quickfixgo"),
}


def engine_named(name: str) -> Engine | None:
    """The engine that is spelled `quickfixj`, `QuickFIX/J`, `quickfix-j`, `qfj` or `java`, and so on."""
    language = re.sub(r"^(quickfix|qf)", "", re.sub(r"[ /._-]", "", name.casefold()))
    return ENGINES[_LANGUAGES[language]] if name and language in _LANGUAGES else None


def can_be_named(folder: Path) -> bool:
    """Whether every engine reads this path as it is written.

    Some read the file in the system's encoding, split a line at each `=`, or expand what follows a `$`.
    """
    path = folder.as_posix()
    return path.isascii() and path.isprintable() and not {"=", "$"} & set(path)


def initiator_settings(
    engine: Engine,
    folder: Path,
    *,
    begin_string: str,
    target_comp_id: str,
    dictionary_file: str,
    sender_sub_id: str | None = None,
    may_reset: bool = True,
) -> str:
    """The whole file. Its paths start from `folder`. `may_reset` is whether the venue serves ResetSeqNumFlag(141)."""
    lines = [
        f"# Settings for a {engine.title} initiator that logs on to the venue in venue.yaml.",
        "# If you move this folder, change the three paths."
        if folder.is_absolute()
        else "# Paths start from the directory in which the initiator runs.",
        "",
        "[DEFAULT]",
        "ConnectionType=initiator",
        f"SocketConnectHost={LOOPBACK}",
        f"SocketConnectPort={FIX_PORT}",
        "ReconnectInterval=2",
        "HeartBtInt=30",
        *engine.schedule,
        "# Use a file store: a memory store forgets the sequence numbers when the initiator stops.",
        "# When the venue forgets its own, after `fixgw serve --fresh` or `--memory`, delete the store.",
        f"FileStorePath={(folder / 'quickfix' / 'store').as_posix()}",
        f"FileLogPath={(folder / 'quickfix' / 'log').as_posix()}",
        *(["UseDataDictionary=Y"] if engine.has_dictionary_switch else []),
        f"DataDictionary={(folder / dictionary_file).as_posix()}",
        "# Y starts both sides at 1 on every Logon, and loses the reports that were made while you were away."
        if may_reset
        else "# Leave this at N: the venue does not serve ResetSeqNumFlag(141).",
        "ResetOnLogon=N",
        "",
        "[SESSION]",
        f"BeginString={begin_string}",
        f"SenderCompID={CLIENT_COMP_ID}",
        *([_sub_id_line(engine, sender_sub_id)] if sender_sub_id else []),
        f"TargetCompID={target_comp_id}",
    ]
    return "\n".join(lines) + "\n"


def _sub_id_line(engine: Engine, sub_id: str) -> str:
    if engine.has_sub_id_setting:
        return f"SenderSubID={sub_id}"
    return f"# {engine.title} has no setting for SenderSubID(50). Put {sub_id} in the header, in toAdmin and toApp."
