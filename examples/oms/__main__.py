"""Starts `fixgw certify` on free ports, certifies the example OMS, and exits with the verdict."""

import os
import re
import subprocess
import sys
import traceback
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory
from threading import Thread
from typing import NoReturn

from examples.oms.auctions import Auctions
from examples.oms.basics import Basics
from examples.oms.dialects import DIALECTS
from examples.oms.driver import Driver
from examples.oms.drop_copy import DropCopy
from examples.oms.engine import Engine
from examples.oms.feature import Feature
from examples.oms.market_data import MarketData
from examples.oms.orders import Blotter, Order
from examples.oms.quotes import Quotes
from examples.oms.spreads import Spreads
from examples.oms.status import Status

FEATURES = (Basics, Spreads, Auctions, Quotes, MarketData, Status, DropCopy)
READY = re.compile(r"ready fix=(?P<host>\S+):(?P<port>\d+) control=(?P<control>\S+)")


def main(blotter: Blotter, engine: Engine, kinds: Sequence[type[Feature]] = FEATURES) -> NoReturn:
    parser = ArgumentParser("python -m examples.oms", description=__doc__, epilog="Other arguments go to certify.")
    parser.add_argument("--reports", type=Path, default=Path("build/certification"), help="where the reports go")
    parser.add_argument("--timeout", default="300", help="the longest that the run may take, in seconds")
    parser.add_argument("--dialect", choices=DIALECTS, default="fix44", help="how the OMS speaks FIX")
    options, others = parser.parse_known_args()
    options.reports.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-m", "fixgw", "certify", "--port=0", "--control-port=0", f"--timeout={options.timeout}"]
    for kind, name in (("html", "report.html"), ("junit", "junit.xml"), ("json", "report.json")):
        command += [f"--{kind}", str(options.reports / name)]
    if DIALECTS[options.dialect].needs_flag:
        command.append(f"--dialect={options.dialect}")
    orders: dict[str, Order] = {}
    features = [kind(blotter, engine, orders) for kind in kinds]
    engine.listeners += [feature.receive for feature in features]
    try:
        status = certify(command + others, engine, options.dialect, features)
    except (Exception, KeyboardInterrupt):
        traceback.print_exc()
        status = 1
    sys.stdout.flush()
    os._exit(status)  # An ordinary exit frees QuickFIX's objects, which can crash the binding.


def certify(command: list[str], engine: Engine, dialect: str, features: Sequence[Feature]) -> int:
    with (
        TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, encoding="utf-8") as venue,
    ):
        assert venue.stdout
        first_line = venue.stdout.readline()
        print(first_line, end="")
        echo = Thread(target=copyfileobj, args=(venue.stdout, sys.stdout, 1))
        echo.start()
        try:
            if ready := READY.match(first_line):
                engine.start(ready["host"], ready["port"], Path(folder), dialect)
                Driver(ready["control"], features).run()
        except BaseException:
            venue.terminate()
            raise
        finally:
            echo.join()
        return venue.wait()


if __name__ == "__main__":
    books = Blotter()
    main(books, Engine(books.receive))
