import sqlite3
from contextlib import closing

import pytest

from fixgw.store.inserting import replace_rows


@pytest.mark.parametrize("count", [0, 1, 31, 32, 33, 64, 100])
def test_every_row_is_written_and_the_later_of_two_wins(count):
    rows = [(n % 40, f"row {n}") for n in range(count)]
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("CREATE TABLE t (id INTEGER PRIMARY KEY, text)")
        replace_rows(connection, "t", rows)
        assert dict(connection.execute("SELECT * FROM t")) == dict(rows)
