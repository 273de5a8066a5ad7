"""The table of control actions. The routes, `fixgw ctl`, scenario steps and the reference page all come from it."""

from fixgw.venue.actions import house, market, orders, reports, sample, sessions, venue
from fixgw.venue.actions.base import Action

__all__ = ["ACTIONS", "Action"]

ACTIONS: dict[str, type[Action]] = {
    "quote": market.Quote,
    "away_quote": market.AwayQuote,
    "price_bands": market.PriceBands,
    "underlying_quote": market.UnderlyingQuote,
    "luld": market.Luld,
    "halt": market.Halt,
    "resume": market.Resume,
    "circuit_breaker": market.CircuitBreaker,
    "pre_open": market.PreOpen,
    "open": market.Open,
    "close": market.Close,
    "advance": venue.Advance,
    "sample_order": sample.SampleOrder,
    "fill": orders.Fill,
    "cancel_order": orders.CancelOrder,
    "reduce_order": orders.ReduceOrder,
    "done_for_day": orders.DoneForDay,
    "bust": orders.Bust,
    "correct": orders.Correct,
    "report_status": reports.ReportStatus,
    "repeat_report": reports.RepeatReport,
    "take_spread": house.TakeSpread,
    "start_auction": house.StartAuction,
    "respond": house.Respond,
    "disconnect": sessions.Disconnect,
    "logout": sessions.Logout,
    "set_seqnums": sessions.SetSeqnums,
    "test_request": sessions.TestRequest,
    "resend_request": sessions.ResendRequest,
    "sequence_reset": sessions.SequenceReset,
    "throttle": sessions.Throttle,
    "fault": sessions.Fault,
    "reset": venue.Reset,
}
