"""The venue of these tests, the requests that they send, and patterns for the reports that they expect."""

from tests.interop.initiator import VENUE_COMP_ID

SETTINGS = {"extends": "phlx-2018", "comp_id": VENUE_COMP_ID, "classes": [{"underlying": "XYZ"}, {"underlying": "ABC"}]}

UNDERLYING = "XYZ"
SERIES = "XYZ351221C00050000"
OTHER_SERIES = "ABC351221P00020000"

BUY, SELL = "1", "2"
DAY, GTC, IOC, FOK = "0", "1", "3", "4"


def limit(cl_ord_id, side, quantity, price, time_in_force=DAY, series=SERIES):
    return {11: cl_ord_id, 55: series, 54: side, 38: quantity, 40: "2", 44: price, 59: time_in_force}


def market(cl_ord_id, side, quantity, time_in_force=DAY, series=SERIES):
    return {11: cl_ord_id, 55: series, 54: side, 38: quantity, 40: "1", 59: time_in_force}


def cancel(cl_ord_id, orig_cl_ord_id, side):
    return {11: cl_ord_id, 41: orig_cl_ord_id, 55: SERIES, 54: side}


def accepted(order):
    """An acknowledgement gives the order as it was sent."""
    return {35: "8", 150: "0", 39: "0", 14: 0, 151: order[38], 6: 0, 44: None} | order


def rejected(cl_ord_id, reason, code):
    return {35: "8", 11: cl_ord_id, 150: "8", 39: "8", 58: reason, 103: code, 14: 0, 151: 0}


def traded(cl_ord_id, quantity, price, *, leaves, filled=None, average=None):
    totals = {14: filled or quantity, 151: leaves, 6: average or price}
    return {35: "8", 11: cl_ord_id, 150: "F", 39: "1" if leaves else "2", 32: quantity, 31: price} | totals


def cancelled_by_venue(cl_ord_id, reason, filled=0):
    return {35: "8", 11: cl_ord_id, 41: None, 150: "4", 39: "4", 58: reason, 14: filled, 151: 0}


def converted(cl_ord_id, price, leaves):
    return {35: "8", 11: cl_ord_id, 150: "D", 378: "3", 40: "2", 44: price, 151: leaves, 58: "ZERO_BID_CONVERTED"}


def enter(initiator, order, *then):
    """Send an order, expect its acknowledgement and then exactly `then`, and give the reports."""
    initiator.send("D", order)
    return initiator.expect(accepted(order), *then)


def rest(initiator, *orders):
    for order in orders:
        enter(initiator, order)
