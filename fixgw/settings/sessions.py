"""Settings for FIX sessions, and the bounds on what clients can make a venue hold."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, PlainSerializer, PlainValidator, ValidationInfo, WithJsonSchema, model_validator

from fixgw.dialects.definition import Definition
from fixgw.session.options import ConnectionLimits, SessionOptions
from fixgw.settings.dialects import AUTO, load_dialect
from fixgw.settings.errors import InputError
from fixgw.settings.fields import ABOVE_ZERO, Bytes, Flag, Name, PasswordInEnvironment, PasswordInFile, Tag
from fixgw.settings.schema import Section, key_refusal, one_of
from fixgw.settings.textfile import as_file_name
from fixgw.settings.values import Milliseconds, Size, refusal, shown, whole_number
from fixgw.wire.parser import Validation

_OPTIONS = SessionOptions()
_LIMITS = ConnectionLimits()
_PASSWORD_KEYS = {"password_env", "password_file"}

Rate = Annotated[int, whole_number(0, 1_000_000), WithJsonSchema({"type": "integer", "minimum": 0})]


def _dialect(value: object, info: ValidationInfo) -> Definition | None:
    """None stands for `auto`. A file that many sessions name is read once."""
    if value is None or isinstance(value, Definition):
        return value
    if not isinstance(value, str | Path) or not str(value).strip():
        raise refusal(f"{shown(value)} is not the name of a dialect or the path of its file")
    if isinstance(value, str) and (value := as_file_name(value.strip())).casefold() == AUTO:
        return None
    context = info.context if info.context is not None else {}
    loaded: dict[str | Path, Definition] = context.setdefault("dialects", {})
    try:
        return loaded.get(value) or loaded.setdefault(value, load_dialect(value, context.get("base")))
    except InputError as error:
        raise refusal(str(error)) from None


NamedDialect = Annotated[
    Definition | None,
    PlainValidator(_dialect),
    PlainSerializer(lambda definition: definition.source if definition else AUTO),
    WithJsonSchema({"type": "string"}),
]


class SessionSettings(Section):
    dialect: NamedDialect = Field(
        default=None, description="How the session speaks: auto, a bundled dialect, or the path of a dialect file."
    )
    optional_reports: Flag = Field(
        default=False, description="Send the session the reports that its dialect sends only on request."
    )
    validation: Annotated[Validation, one_of(Validation)] = Field(
        default=_OPTIONS.validation, description="How messages are held against the dialect's dictionary."
    )
    extra_tags: tuple[Tag, ...] = Field(
        default=(), description="Tags to accept on any message, whatever the validation."
    )
    reset_on_logon: Flag = Field(default=False, description="Start both sequence numbers at 1 on every Logon.")
    cancel_on_disconnect: Flag = Field(
        default=False, description="Cancel the session's open orders when it disconnects."
    )
    do_not_route: Flag = Field(
        default=False, description="Never route the session's orders, unless one has ExDestination(100)=ROUTE."
    )
    reenter_orders: Flag = Field(
        default=False, description="Enter once more what Market Exhaust leaves of an order, and do not cancel it."
    )
    auction_notices: Flag = Field(default=False, description="Send the session an IOI as each auction starts and ends.")
    throttle: Rate = Field(
        default=0, description="Application messages admitted in any second of market time; 0 is no limit."
    )
    role: Annotated[Literal["order_entry", "drop_copy"], one_of(["order_entry", "drop_copy"])] = Field(
        default="order_entry", description="Whether the session enters orders, or gets copies of the others' reports."
    )
    copies: tuple[Name, ...] | None = Field(
        default=None, description="For a drop copy: the SenderCompIDs whose reports it gets. Left out, it gets all."
    )
    max_clock_skew_ms: Annotated[Milliseconds, ABOVE_ZERO] = Field(
        default=_OPTIONS.max_clock_skew_ms,
        alias="max_clock_skew_seconds",
        description="How far SendingTime(52) may be from the wall clock.",
    )
    username: Name | None = Field(default=None, description="The Username(553) that a Logon must carry.")
    password_env: PasswordInEnvironment | None = Field(
        default=None, description="The environment variable that holds the Password(554) that a Logon must carry."
    )
    password_file: PasswordInFile | None = Field(default=None, description="A file that holds that password.")

    @model_validator(mode="after")
    def _one_password(self) -> Self:
        if self.password_env and self.password_file:
            raise key_refusal("password_file", "give password_env or password_file, not both")
        # Either key replaces an inherited password of either kind.
        if self.model_fields_set & _PASSWORD_KEYS:
            self.model_fields_set.update(_PASSWORD_KEYS)
        return self

    def options(self) -> SessionOptions:
        password = self.password_env or self.password_file
        usual = self.dialect.validation if self.dialect else None
        return SessionOptions(
            validation=self.validation if usual is None or "validation" in self.model_fields_set else usual,
            extra_tags=frozenset(self.extra_tags),
            reset_on_logon=self.reset_on_logon,
            max_clock_skew_ms=self.max_clock_skew_ms,
            username=self.username,
            password=password.get_secret_value() if password else None,
        )


class ListedSession(SessionSettings):
    comp_id: Name = Field(description="The client's SenderCompID(49).")

    def with_defaults(self, defaults: SessionSettings) -> Self:
        unstated = defaults.model_fields_set - self.model_fields_set
        session = self.model_copy(update={name: getattr(defaults, name) for name in unstated})
        # An inherited dialect still counts as unstated, so that `--dialect` can replace it.
        session.model_fields_set.difference_update(unstated & {"dialect"})
        return session


class Limits(Section):
    message_bytes: Bytes = Field(default=_LIMITS.message_bytes, description="The largest FIX message.")
    value_bytes: Annotated[int, whole_number(128, 2**40)] = Field(
        default=_LIMITS.value_bytes, description="The longest value in an application message, but for text and data."
    )
    logon_ms: Annotated[Milliseconds, ABOVE_ZERO] = Field(
        default=_LIMITS.logon_ms, alias="logon_seconds", description="How long a new connection has to log on."
    )
    queued_messages: Size = Field(
        default=_LIMITS.queued_messages, description="Messages held for a session while a sequence gap is filled."
    )
    queued_bytes: Bytes = Field(default=_LIMITS.queued_bytes, description="The size of those messages together.")
    unsent_bytes: Bytes = Field(default=64 * 1024 * 1024, description="Output held for a client that does not read.")
    connections: Size = Field(default=1_000, description="FIX connections at one time.")
    series: Size = Field(default=100_000, description="Series listed, those listed on first use included.")
    sessions: Size = Field(default=10_000, description="FIX sessions that the venue keeps.")
    working_orders: Size = Field(default=2_000_000, description="Working orders and quote sides of one FIX session.")
    client_order_ids: Size = Field(default=50_000_000, description="ClOrdIDs of one FIX session in a trading day.")
    book_levels: Size = Field(default=1_000, description="Price levels of a side that market data shows.")
    series_subscriptions: Size = Field(default=10, description="Subscriptions of one connection to one series.")
    log_lines: Size = Field(default=1_000, description="Log lines a minute of one event and FIX session.")
    http_body_bytes: Bytes = Field(default=65_536, description="The largest request to the control API.")
    http_connections: Size = Field(default=200, description="Connections to the control port at one time.")
    http_ms: Annotated[Milliseconds, ABOVE_ZERO] = Field(
        default=30_000, alias="http_seconds", description="How long a caller has to send a request or take its answer."
    )

    def connection(self) -> ConnectionLimits:
        return ConnectionLimits(
            message_bytes=self.message_bytes,
            value_bytes=self.value_bytes,
            logon_ms=self.logon_ms,
            queued_messages=self.queued_messages,
            queued_bytes=self.queued_bytes,
        )
