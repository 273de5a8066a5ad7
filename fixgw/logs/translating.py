"""Chooses the dialect in which a log is read and played, and translates between the two where they differ."""

from fixgw.dialects.definition import Definition
from fixgw.dialects.translation import Translator
from fixgw.logs.message import Fields, LoggedMessage
from fixgw.logs.reader import standard_of
from fixgw.settings.dialects import dialect_of_version
from fixgw.wire.standard import FIX42
from fixgw.wire.tags import MsgType, Tag

# An order's terms and state, which a report has in any dialect. Other fields are a matter of what a venue echoes.
ESSENTIAL = frozenset(
    {
        *(Tag.MSG_TYPE, Tag.CL_ORD_ID, Tag.ORIG_CL_ORD_ID, Tag.EXEC_TYPE, Tag.ORD_STATUS),
        *(Tag.SIDE, Tag.ORDER_QTY, Tag.ORD_TYPE, Tag.PRICE, Tag.STOP_PX),
        *(Tag.LAST_QTY, Tag.LAST_PX, Tag.LEAVES_QTY, Tag.CUM_QTY, Tag.AVG_PX, Tag.LAST_LIQUIDITY_IND),
    }
)
_REASON_TAGS = (Tag.TEXT, Tag.ORD_REJ_REASON, Tag.CXL_REJ_REASON)
_OF_A_LEG, _OF_A_STRATEGY = "2", "3"  # MultiLegReportingType(442)


def plain_dialect(message: LoggedMessage) -> Definition:
    return dialect_of_version(standard_of(message.get(Tag.BEGIN_STRING)).begin_string)


def logged_dialect(message: LoggedMessage, played: Definition) -> Definition:
    """A log does not name its dialect. It is taken to be the one played, unless BeginString(8) rules that out."""
    plain = plain_dialect(message)
    return played if played.begin_string == plain.begin_string else plain


class Translation:
    """From a log's dialect to another that the venue speaks. Answers of both are compared in FIX 4.4's terms."""

    def __init__(self, logged: Definition, played: Definition) -> None:
        self.logged, self.played = logged, played
        self._translators = {True: Translator(logged), False: Translator(played)}

    def standard_request(self, fields: Fields) -> Fields:
        return self._translators[True].to_standard(fields)

    def request(self, fields: Fields) -> Fields:
        """Raises Lacking if the played dialect cannot say it."""
        return self._translators[False].from_standard(self.standard_request(fields))

    def is_sent_by_both(self, answer: LoggedMessage, is_logged: bool) -> bool:
        dialects = self.logged, self.played
        if not all(answer.get(Tag.MSG_TYPE) in each.dictionary.messages for each in dialects):
            return False
        if (event := self._event(answer, is_logged)) is None:
            return True
        if self.logged.is_reported(event) != self.played.is_reported(event):
            return False
        if event.startswith("pending_"):
            return len({event.removeprefix("pending_") in each.pending_reports for each in dialects}) == 1
        part, ways = answer.get(Tag.MULTI_LEG_REPORTING_TYPE), {each.leg_reports for each in dialects}
        if len(ways) == 1 or event == "rejected" or part not in (_OF_A_LEG, _OF_A_STRATEGY):
            return True
        if part == _OF_A_LEG:
            return "order" not in ways and event in ("fill", "partial_fill")
        return "legs" not in ways

    def answer(self, answer: LoggedMessage, is_logged: bool) -> LoggedMessage:
        """The answer in FIX 4.4's terms, without the fields that one of the dialects cannot report."""
        translator = self._translators[is_logged]
        fields = translator.to_standard(_with_transaction(answer))
        if event := self._event(answer, is_logged):
            lacking = {
                tag for tag, _ in fields for each in self._translators.values() if _lacks_field(each, event, tag)
            }
            fields = [(tag, value) for tag, value in fields if tag not in lacking]
        return TranslatedAnswer(answer, fields, translator)

    def _event(self, answer: LoggedMessage, is_logged: bool) -> str | None:
        is_report = answer.get(Tag.MSG_TYPE) == MsgType.EXECUTION_REPORT
        return self._translators[is_logged].event_of(_with_transaction(answer)) if is_report else None


class TranslatedAnswer(LoggedMessage):
    """It keeps what its own dialect's reason and instrument may stand for, which FIX 4.4 has no one way to say."""

    __slots__ = ("reasons", "symbols")

    def __init__(self, original: LoggedMessage, fields: Fields, translator: Translator) -> None:
        super().__init__(original.line, fields, translator.definition.standard.dictionary)
        self.reasons = translator.reasons_of(original.fields)
        self.symbols = translator.symbols_of(original.fields)

    def matters_of_dialect(self, other: "TranslatedAnswer") -> set[int]:
        """The tags in which two answers may differ and still say the same."""
        tags = set(self.values.keys() ^ other.values.keys()) - ESSENTIAL
        if self.reasons & other.reasons:
            tags.update(_REASON_TAGS)
        if self.get(Tag.SYMBOL) in other.symbols or other.get(Tag.SYMBOL) in self.symbols:
            tags.add(Tag.SYMBOL)
        return tags


def _with_transaction(answer: LoggedMessage) -> Fields:
    """In FIX 4.2 a report's ExecTransType(20) tells its event, and one that has none is a new transaction."""
    is_report = answer.get(Tag.MSG_TYPE) == MsgType.EXECUTION_REPORT
    is_left_out = answer.dictionary.begin_string == FIX42.begin_string and Tag.EXEC_TRANS_TYPE not in answer.values
    return [*answer.fields, (Tag.EXEC_TRANS_TYPE, "0")] if is_report and is_left_out else answer.fields


def _lacks_field(translator: Translator, event: str, tag: int) -> bool:
    dictionary = translator.definition.standard.dictionary
    is_of_body = tag in dictionary.body_layout(MsgType.EXECUTION_REPORT).tags
    return is_of_body and tag not in dictionary.count_tags and translator.lacks_field(event, tag)
