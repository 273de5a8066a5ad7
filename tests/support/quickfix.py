"""Finds the installed QuickFIX wheel, which tests use as an independent FIX engine."""

import os
import sysconfig
from importlib.util import find_spec
from pathlib import Path

import pytest

FIX44_XML = Path(sysconfig.get_path("data")) / "share" / "quickfix" / "FIX44.xml"
FIX42_XML = FIX44_XML.with_name("FIX42.xml")

needs_quickfix = pytest.mark.skipif(
    os.environ.get("CI", "").lower() != "true" and not (find_spec("quickfix") and FIX44_XML.is_file()),
    reason="no QuickFIX wheel (quickfix-ssl or quickfix-py) is installed for this platform",
)
