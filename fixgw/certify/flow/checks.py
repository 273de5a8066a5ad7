"""The checks of own flow, and what each needs of the OMS, the dialect and the profile."""

from dataclasses import dataclass

from fixgw.certify.dialect import SessionDialect, not_applicable
from fixgw.certify.plan import Plan, PlanTest
from fixgw.settings.model import Settings

LOST_REPORT = "lost-report"
LIMIT_STATE = "limit-state"
REPLACE_REFUSED = "replace-refused"
REPLACE_PART_FILLED = "replace-part-filled"
CANCEL_PART_FILLED = "cancel-part-filled"
BOOK = "book"
NO_DUPLICATES = "no-duplicates"
CHAINS = "replace-chains"
DEAD_ORDERS = "dead-orders"
SESSION = "session-rules"


@dataclass(frozen=True, slots=True)
class Check:
    id: str
    group: str
    name: str
    wanted: str = ""  # The kind of order that the venue can apply it to. Empty: it only watches the flow.
    events: tuple[str, ...] = ()  # Those that the dialect must report.
    shown_by: tuple[str, ...] = ()  # A blotter needs one of these columns to confirm it.
    mandatory: bool = True

    def why_skipped(self, dialect: SessionDialect, settings: Settings) -> str | None:
        if self.id == LIMIT_STATE and not settings.rules.luld:
            return not_applicable(f"{settings.profile} has no Limit Up-Limit Down rules")
        lack = next(filter(None, map(dialect.lack_of_report, self.events)), None)
        return lack and not_applicable(lack)


_ANY = "an order of any kind"
_RESTING = "a limit order that rests"
_LARGER = "a limit order for 2 or more that rests"
_MARKET = "a market order"
_CANCEL = "a cancel of a working order"
_REPLACE = "a replace of a working order"
_STATUS = ("status",)
_ENDED = ("status", "leaves_qty")
_FILLED = ("cum_qty", "leaves_qty")
_TERMS = ("price", "leaves_qty")
_PART = ("partial_fill",)
_FILLS = ("fill", "partial_fill")

_LISTED = (
    Check("acknowledgement", "orders", "An order is acknowledged", _RESTING, ("accepted",), _STATUS),
    Check("partial-fills", "orders", "An order fills in parts, at several prices", _LARGER, _FILLS, _FILLED),
    Check("fill", "orders", "An order fills whole", _ANY, ("fill",), ("status", *_FILLED)),
    Check("reject", "orders", "An order is rejected", _ANY, ("rejected",), _ENDED),
    Check("unasked-cancel", "orders", "The venue cancels unasked", _RESTING, ("cancelled_by_venue",), _ENDED),
    Check("bust", "orders", "A trade is busted", _LARGER, (*_FILLS, "busted"), ("cum_qty",), False),
    Check("correction", "orders", "A trade is corrected", _LARGER, (*_FILLS, "corrected"), _FILLED, False),
    Check("cancel", "requests", "A cancel is carried out", _CANCEL, ("cancelled",), _ENDED),
    Check("replace", "requests", "A replace is carried out", _REPLACE, ("replaced",), _TERMS),
    Check("cancel-too-late", "requests", "A fill overtakes a cancel", _CANCEL, ("fill",), ("status", "cum_qty")),
    Check(REPLACE_REFUSED, "requests", "A replace is refused", _REPLACE, (), _TERMS, False),
    Check(
        CANCEL_PART_FILLED,
        "requests",
        "A part-filled order is cancelled",
        "a cancel of a part-filled order",
        (*_PART, "cancelled"),
        _ENDED,
        False,
    ),
    Check(
        REPLACE_PART_FILLED,
        "requests",
        "A part-filled order is replaced",
        "a replace of a part-filled order",
        (*_PART, "replaced"),
        _TERMS,
        False,
    ),
    Check(LOST_REPORT, "recovery", "A fill's report is lost, and asked for again", _RESTING, _FILLS, _FILLED),
    Check("poss-dup", "recovery", "A fill comes twice, with PossDupFlag(43)", _RESTING, _FILLS, _FILLED),
    Check("poss-resend", "recovery", "A fill comes twice, with PossResend(97)", _RESTING, _FILLS, _FILLED),
    Check("market-order", "market", "A market order fills", _MARKET, _FILLS, ("status", *_FILLED), False),
    Check("zero-bid", "market", "A market sell finds no bid", "a market sell", ("accepted",), _ENDED, False),
    Check(LIMIT_STATE, "market", "A market order meets a Limit State", _MARKET, ("rejected",), _ENDED, False),
    Check("halt", "market", "A market order meets a halt", _MARKET, ("rejected",), _ENDED, False),
    Check(BOOK, "whole-flow", "Every order that the OMS shows is as the venue told it"),
    Check(NO_DUPLICATES, "whole-flow", "No order is sent twice, and no ClOrdID(11) is used twice"),
    Check(CHAINS, "whole-flow", "Cancels and replaces name the order's latest ClOrdID(11)"),
    Check(DEAD_ORDERS, "whole-flow", "No cancel or replace is for an order that is known to have ended"),
    Check(SESSION, "whole-flow", "The session keeps to FIX"),
)
CHECKS = {check.id: check for check in _LISTED}
WANTED = tuple(dict.fromkeys(check.wanted for check in _LISTED if check.wanted))


def flow_plan() -> Plan:
    """Each check is a test with no steps, so that it is chosen, waived and reported as a plan's tests are."""
    tests = (PlanTest.check(each.id, each.name, each.group, each.mandatory) for each in _LISTED)
    return Plan("Own flow", tuple(tests))
