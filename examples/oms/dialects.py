"""The OMS thinks in FIX 4.4. A dialect turns its requests into another venue's, and that venue's reports back."""

import subprocess
import sys
import sysconfig
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from examples.oms.orders import LEGS, Fields

STOCK_DICTIONARIES = Path(sysconfig.get_path("data")) / "share" / "quickfix"
BY_EXEC_TRANS_TYPE = {"1": "H", "2": "G", "3": "I"}  # A bust, a correction and a status, as ExecType(150) of 4.4.


class Fix44:
    name = "fix44"
    begin_string = "FIX.4.4"
    venue = "PHLX"
    needs_flag = False  # `fixgw certify` tells a plain dialect by the Logon.

    def dictionary(self, folder: Path) -> Path:
        return STOCK_DICTIONARIES / f"{self.begin_string.replace('.', '')}.xml"

    def outgoing(self, request: Fields) -> Fields:
        return request

    def incoming(self, message: Fields) -> list[Fields]:
        return [message]


class Fix42(Fix44):
    name = "fix42"
    begin_string = "FIX.4.2"

    def outgoing(self, request: Fields) -> Fields:
        return request | {21: "1"} if request[35] in ("D", "G") else request

    def incoming(self, message: Fields) -> list[Fields]:
        if message[35] == "8":
            exec_type = "F" if message[150] in ("1", "2") else message[150]
            return [message | {150: BY_EXEC_TRANS_TYPE.get(message[20], exec_type)}]
        if message[35] == "6" and message[28] == "N":  # An IOI has its size in Text(58), as "...: 10 contracts".
            return [message | {38: message[58].split()[-2]}]
        return [message]


class Nasdaq(Fix42):
    """A series is spelled out, and an order always has its TimeInForce(59), since NOM and BX take none for IOC."""

    needs_flag = True

    def dictionary(self, folder: Path) -> Path:
        if not (written := folder / self.name).exists():
            command = [sys.executable, "-m", "fixgw", "init", str(written), f"--dialect={self.name}"]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return next(written.glob("*.xml"))

    def outgoing(self, request: Fields) -> Fields:
        if request[35] in ("D", "G", "AB", "AC"):
            request = {59: "0", 77: "O"} | request
        if request[35] in ("D", "G", "F", "H") and request[55] != "[N/A]":
            root, expiry, is_call, strike = _parts(request[55])
            return request | {55: root, 541: expiry, 201: str(int(is_call)), 202: strike}
        return request

    def incoming(self, message: Fields) -> list[Fields]:
        expiry = message.get(541) or message.get(200, "") + message.get(205, "").zfill(2)
        if len(expiry) == 8 and {201, 202} <= message.keys():
            strike = int(Decimal(message[202]) * 1000)
            message = message | {55: f"{message[55]}{expiry[2:]}{'PC'[int(message[201])]}{strike:08}"}
        return super().incoming(message)


class Nom(Nasdaq):
    name = "nom"
    venue = "NSDQ"


class Bx(Nom):
    name = "bx"


@dataclass
class Leg:
    ratio: int  # Negative for a leg that is sold.
    contracts: int = 0  # This and `cash` count the fills since the spread's last whole execution.
    cash: Decimal = Decimal(0)


class Phlx(Nasdaq):
    """A spread has no Side(54), and is reported only leg by leg, so its own reports are made here from the legs'."""

    name = "phlx"

    def __init__(self) -> None:
        self._spreads: dict[str, list[Leg]] = {}  # Under each ClOrdID(11). LegRefID(654) is a leg's index.

    def outgoing(self, request: Fields) -> Fields:
        request = super().outgoing(request) | {50: "FIRM"}
        if request[35] in ("D", "G"):
            return request | {204: "0"}
        if request.get(55) != "[N/A]":
            return request
        self._spreads[request[11]] = self._spreads.get(request.get(41, "")) or [
            Leg(int(leg[623]) * (1 if leg[624] == "1" else -1)) for leg in request[LEGS]
        ]
        if LEGS in request:
            request |= {204: "0", LEGS: [_leg(index, leg) for index, leg in enumerate(request[LEGS])]}
        return {tag: value for tag, value in request.items() if tag not in (54, 55)}

    def incoming(self, message: Fields) -> list[Fields]:
        [report] = super().incoming(message)
        if report.get(442) != "2" or not (legs := self._spreads.get(report[11])):
            return [report]
        leg = legs[int(report[654])]
        whole = report | {442: "3", 17: f"{report[17]} whole", 38: str(int(report[38]) // abs(leg.ratio))}
        if report[150] != "F":
            return [whole] if leg is legs[-1] else []
        leg.contracts += int(report[32])
        leg.cash += Decimal(report[31]) * int(report[32]) * (1 if leg.ratio > 0 else -1)
        units = leg.contracts // abs(leg.ratio)
        if any(each.contracts != units * abs(each.ratio) for each in legs):
            return [report]
        net_price = sum(each.cash for each in legs) / units
        for each in legs:
            each.contracts, each.cash = 0, Decimal(0)
        return [report, whole | {32: str(units), 31: str(net_price)}]


DIALECTS = {kind.name: kind for kind in (Fix44, Fix42, Phlx, Nom, Bx)}


def _parts(series: str) -> tuple[str, str, bool, str]:
    """The root, the expiry, whether it is a call, and the strike, from an OSI symbol."""
    return series[:-15], f"20{series[-15:-9]}", series[-9] == "C", str(Decimal(series[-8:]) / 1000)


def _leg(index: int, leg: Fields) -> Fields:
    root, expiry, is_call, strike = _parts(leg[600])
    return {654: str(index), **leg, 600: root, 608: "OC" if is_call else "OP", 611: expiry, 612: strike}
