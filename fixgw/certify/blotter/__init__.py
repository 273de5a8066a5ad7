"""Reads an OMS's blotter: the export, as CSV or xlsx, of what it believes about each of its orders."""

from fixgw.certify.blotter.reading import read_blotter
from fixgw.certify.blotter.rows import Blotter, Row
from fixgw.certify.blotter.sheets import MAX_BYTES, BlotterError

__all__ = ["MAX_BYTES", "Blotter", "BlotterError", "Row", "read_blotter"]
