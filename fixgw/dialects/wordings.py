"""The code and the text that a dialect sends for each reason, and the way back from them."""

from collections.abc import Iterator, Mapping

from fixgw.dialects.bodies import allows
from fixgw.dialects.definition import DETAILS, Definition, Wording
from fixgw.wire.encoding import clean
from matching.model.reasons import Explanation, Reason


class Wordings:
    """`overrides` are the venue file's, and go before the dialect's. `of_cancel` is for an OrderCancelReject."""

    def __init__(self, definition: Definition, overrides: Mapping[Reason, Wording]) -> None:
        self._definition = definition
        self._overrides = overrides

    def text(self, why: Explanation, of_cancel: bool = False) -> str:
        return clean(self.their_text(why.reason, why.detail, of_cancel) or f"{why.reason}: {why.text}")

    def code(self, reason: Reason, detail: str = "", of_cancel: bool = False) -> str | None:
        """OrdRejReason(103) or CxlRejReason(102). A code that the dictionary lacks gives way to the next."""
        if (override := self._overrides.get(reason)) and override.code is not None:
            return str(override.code)
        listed = (str(each.code) for each in self._listed(reason, detail, of_cancel) if each.code is not None)
        tag = 102 if of_cancel else 103
        return next((code for code in listed if allows(self._definition.published, tag, code)), None)

    def reasons(self, code: str | None, text: str | None, of_cancel: bool = False) -> frozenset[Reason]:
        """All that a report with this code and this text may stand for."""
        if code is None and text is None:
            return frozenset()
        cases = [(reason, detail) for reason in Reason for detail in self._details(reason)]
        if text is not None:
            cases = [each for each in cases if clean(self.their_text(*each, of_cancel) or "\0") == text]
            if not cases and (name := text.partition(": ")[0]) in Reason.__members__:
                return frozenset({Reason[name]})
        return frozenset(reason for reason, detail in cases if code in (None, self.code(reason, detail, of_cancel)))

    def their_text(self, reason: Reason, detail: str, of_cancel: bool) -> str | None:
        """A refused replace has the text of a refused order, unless the dialect has one for it."""
        if (override := self._overrides.get(reason)) and override.text:
            return override.text
        tables = (True, False) if of_cancel else (False,)
        return next((each.text for table in tables for each in self._listed(reason, detail, table) if each.text), None)

    def _listed(self, reason: Reason, detail: str, of_cancel: bool) -> Iterator[Wording]:
        table = self._definition.cancel_reasons if of_cancel else self._definition.reasons
        return (each for each in (*table.get(reason, ()), *table.get(None, ())) if each.detail in (None, detail))

    def _details(self, reason: Reason) -> list[str]:
        tables = (self._definition.reasons, self._definition.cancel_reasons)
        named = {each.detail for table in tables for key in (reason, None) for each in table.get(key, ())}
        return ["", *(detail for detail in DETAILS if detail in named)]
