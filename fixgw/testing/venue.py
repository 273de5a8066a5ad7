"""A venue inside a test's own process, with the control API as methods."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import partial
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Self

from fixgw.script.client import DEFAULT_SENDER, DEFAULT_TARGET, Client
from fixgw.script.credentials import credentials_of
from fixgw.script.scenario import DEFAULT_SERIES
from fixgw.script.speaking import dialect_named, dialect_of, with_fallback_dialect
from fixgw.server.arguments import parse_arguments, unknown_action
from fixgw.server.driver import wall_clock
from fixgw.server.embedded import EmbeddedVenue
from fixgw.server.queries import QUERIES
from fixgw.settings.errors import InputError
from fixgw.settings.loading import DEMO, settings_from
from fixgw.settings.model import Settings
from fixgw.venue.actions import ACTIONS

Config = str | PathLike[str] | Mapping[str, object] | Settings | None


def settings_of(config: Config, keys: Mapping[str, object], base: Path) -> Settings:
    """A profile, file or mapping, with more keys of a venue file laid over it. Relative paths start from `base`.

    The key `dialect` is for each session to which the settings give none.
    """
    if "dialect" in keys:
        others = {key: value for key, value in keys.items() if key != "dialect"}
        return with_fallback_dialect(settings_of(config, others, base), dialect_named(keys["dialect"], base), {})
    if isinstance(config, Settings) and not keys:
        return config
    if config is None or isinstance(config, str | PathLike):
        config = {"extends": DEMO if config is None else fspath(config)}
    if not isinstance(config, Mapping):
        raise InputError(f"a venue's settings are a profile's name, a path or a mapping, not {type(config).__name__}")
    return settings_from({**config, **keys}, base)


class Venue:
    """Runs on free loopback ports, and keeps nothing, for the length of a `with` block.

    with Venue("phlx-2018", clock="manual") as venue:
        venue.halt(underlying="XYZ")
        venue.halts()

    Each control action and each view is a method that takes the API's arguments by name, and returns its answer.
    """

    def __init__(self, config: Config = None, /, **keys: object) -> None:
        self._settings = settings_of(config, keys, Path())
        self._embedded: EmbeddedVenue | None = None
        self._exits = ExitStack()

    def __enter__(self) -> Self:
        if self._embedded:
            raise RuntimeError("This venue is running already.")
        self._embedded = self._exits.enter_context(EmbeddedVenue(self._settings))
        return self

    def __exit__(self, *exception: object) -> None:
        self._embedded = None
        self._exits.close()

    @property
    def host(self) -> str:
        return self._running().host

    @property
    def port(self) -> int:
        return self._running().port

    @property
    def control_url(self) -> str:
        return self._running().control_url

    @property
    def comp_id(self) -> str:
        """A TargetCompID(56) that the venue answers to."""
        return self._settings.venue_comp_id(self._first_client()) or DEFAULT_TARGET

    def client(
        self,
        comp_id: str | None = None,
        *,
        series: str | None = DEFAULT_SERIES,
        log_on: bool = True,
        dialect: str | PathLike[str] | None = None,
    ) -> Client:
        """A client, logged on with the credentials that the settings ask of it. It is closed with the venue.

        It speaks its session's dialect. Where that is `auto`, `dialect` may choose fix42.
        """
        sender = comp_id or self._first_client()
        target = self._settings.venue_comp_id(sender) or DEFAULT_TARGET
        spoken = dialect_named(dialect) or dialect_of(sender, self._settings)
        client = self._exits.enter_context(Client(self.host, self.port, sender, target, series=series, dialect=spoken))
        if log_on:
            client.log_on(credentials_of(sender, self._settings))
        return client

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in ACTIONS and name not in QUERIES:
            raise AttributeError(str(unknown_action(name, [*ACTIONS, *QUERIES])))
        return partial(self._request, name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *ACTIONS, *QUERIES]

    def _request(self, name: str, /, *unnamed: object, **arguments: object) -> Any:
        __tracebackhide__ = True
        if unnamed:
            fields = (ACTIONS.get(name) or QUERIES[name]).model_fields
            raise TypeError(f"{name} takes its arguments by name: {', '.join(fields) or 'it has none'}")
        if name in ACTIONS:
            return self._running().perform(name, arguments)
        query = parse_arguments(name, QUERIES[name], arguments)
        return self._running().call(lambda venue: query.read(venue, wall_clock()))

    def _first_client(self) -> str:
        listed = self._settings.sessions
        return listed[0].comp_id if listed else DEFAULT_SENDER

    def _running(self) -> EmbeddedVenue:
        if not self._embedded:
            raise RuntimeError("The venue runs only inside its `with` block.")
        return self._embedded
