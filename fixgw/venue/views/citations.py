"""The rule and the filing behind each reason, by profile. A reason that is the simulator's own has none."""

from fixgw.settings.loading import load_settings
from fixgw.settings.model import Settings
from matching.model.reasons import Reason

_ZERO_BID = (Reason.ZERO_BID_CONVERTED, Reason.ZERO_BID_NOT_CONVERTED, Reason.MANUAL_HANDLING)
_LULD = (Reason.LULD_LIMIT_STATE, Reason.LULD_STRADDLE_STATE)
_EXHAUST = (Reason.MARKET_EXHAUST, Reason.ORDER_REENTERED)

_MARKET_ORDER_IN_LULD = "Phlx 1047(f)(ii) (SR-Phlx-2013-20)"
_NO_OFFER = {Reason.NO_OFFER: "Phlx 1082(a)(ii)(B)(4)(a) (as SR-Phlx-2018-35 recounts it)"}  # in force from 2012
_FOR_A_STOP = {_MARKET_ORDER_IN_LULD: "Phlx 1047(f)(iii) (SR-Phlx-2013-20)"}


def _phlx(zero_bid: str) -> dict[Reason, str]:
    return {
        **dict.fromkeys(_ZERO_BID, zero_bid),
        **dict.fromkeys(_LULD, _MARKET_ORDER_IN_LULD),
        **dict.fromkeys(_EXHAUST, "Phlx 1082 (as SR-Phlx-2018-35 recounts it)"),
        Reason.STOP_ELECTED: "Phlx 1066(c)(1) (as SR-Phlx-2013-20 cites it)",
    }


def _chapter_vi(exchange: str, filing: str) -> dict[Reason, str]:
    """These filings say that Limit Up-Limit Down comes first, but do not number its rule."""
    return {
        **dict.fromkeys(_ZERO_BID, f"{exchange} Chapter VI, Section 6(a)(3) ({filing})"),
        **dict.fromkeys(_LULD, f"{exchange}'s Limit Up-Limit Down restrictions (as {filing} cites them)"),
    }


CITATIONS: dict[str, dict[Reason, str]] = {
    "phlx-2018": _phlx("Phlx 1035 (SR-Phlx-2018-35)") | _NO_OFFER,
    "nom-2018": _chapter_vi("NOM", "SR-NASDAQ-2018-051"),
    "bx-2018": _chapter_vi("BX", "SR-BX-2018-033"),
    "phlx-2013": _phlx("Phlx 1080(i) (SR-Phlx-2006-32)") | _NO_OFFER,
    "phlx-2008": _phlx("Phlx 1080(i) (as SR-Phlx-2018-35 recounts it)"),
    "phlx-2006": _phlx("Phlx 1080(i) (SR-Phlx-2006-32)"),
    "phlx-2005": _phlx("Phlx 1080(i) (SR-Phlx-2005-03)"),
}


def citation(settings: Settings, reason: Reason, is_stop: bool) -> str | None:
    rule = CITATIONS[settings.profile].get(reason)
    if rule is None:
        return None
    if reason in _ZERO_BID and settings.rules.zero_bid.rule() != load_settings(settings.profile).rules.zero_bid.rule():
        return f"{rule}, as the venue file changes it"
    return _FOR_A_STOP.get(rule, rule) if is_stop else rule
