"""Quotes and the feeds, with QuickFIX as a FIX 4.2 initiator that validates by its stock FIX42.xml."""

import pytest

from tests.interop.initiator import Initiator
from tests.interop.messages import BUY, SELL, SERIES, enter, limit, market, rest, traded
from tests.support.quickfix import FIX42_XML, needs_quickfix

pytestmark = needs_quickfix

CALL = {55: "XYZ", 167: "OPT", 200: "203512", 205: "21", 201: "1", 202: "50"}


@pytest.fixture
def client(engine, venue, tmp_path):
    client = Initiator(engine, tmp_path.name.upper(), venue.port, tmp_path, FIX42_XML)
    client.wait_for_logon()
    yield client
    client.log_out()
    assert client.rejects == []


def mass_quote(bid):
    entry = {299: "E", **CALL, 132: bid, 134: 5}
    return {117: "M", 301: 2, 296: [{302: "S", 311: "XYZ", 304: 1, 295: [entry]}]}


def test_quotes(venue, client, contra):
    client.send("i", mass_quote("1.001"))
    client.send("i", mass_quote("1.00"))
    client.expect({35: "b", 297: 5, 300: 8, 301: 2, 299: "E", 368: 8}, {35: "b", 297: 0, 301: 2})
    client.send("Z", {117: "C", 298: 1, 295: [CALL]})
    client.send("S", {117: "BAD", **CALL, 132: "2.20", 133: "2.20", 134: 5, 135: 5})
    client.send("S", {117: "Q", **CALL, 132: "2.00", 133: "2.20", 134: 5, 135: 5})
    client.expect({35: "b", 297: 1}, {35: "b", 297: 5, 300: 7}, {35: "b", 117: "Q", 297: 0})
    enter(contra, market("A", BUY, 2), traded("A", 2, "2.20", leaves=0))
    client.expect({35: "8", 11: "Q", 150: "1", 32: 2} | CALL)
    venue.perform("halt", underlying="XYZ")
    client.expect({35: "b", 117: "Q", 297: 1, 58: "QUOTE_PURGED"} | CALL)


def test_market_data(venue, client, contra):
    rest(contra, limit("A", BUY, 10, "1.00"))
    request = {262: "M", 263: 1, 264: 0, 265: 1, 267: [{269: each} for each in "012"], 146: [CALL]}
    client.send("V", request)
    client.expect({35: "W", 268: 1, 270: "1.00"} | CALL)
    contra.send("D", market("S", SELL, 10))
    venue.perform("bust", exec_id=contra.read()[-1][17])
    client.expect({35: "X", 268: 3} | CALL, {35: "X", 279: 2, 285: 0} | CALL)
    client.send("V", request)
    client.expect({35: "Y", 281: 1})


def test_definitions_and_statuses(venue, client):
    venue.perform("quote", series=SERIES, ask="1.00")
    for fields in ({321: 3}, {321: 2}, {321: 0, **CALL}, {321: 0, **CALL, 55: "QQQ"}, {321: 3, 55: "ABC"}):
        client.send("c", {320: "L", **fields})
    client.expect({323: 4, 309: SERIES}, {323: 3, 310: "OPT"}, {323: 1} | CALL, {323: 5}, {323: 6})
    client.send("e", {324: "E", **CALL, 263: 1})
    client.send("g", {335: "G", 263: 1})
    client.send("g", {335: "G", 263: 1})
    client.send("e", {324: "F", 55: "QQQ", 263: 0})
    client.expect({35: "f", 326: 17} | CALL, {35: "h", 340: 2}, {35: "j", 379: "G"}, {35: "f", 326: 20})
    venue.perform("circuit_breaker", level=1)
    client.expect({340: 1}, {326: 2})
