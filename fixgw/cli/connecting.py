"""The options that name an acceptor that is already running."""

from collections.abc import Mapping
from typing import Any

from fixgw.cli.control_client import request
from fixgw.cli.credentials import read_token
from fixgw.cli.exits import fail
from fixgw.script.client import open_socket
from fixgw.script.messages import ClientError, whole_number
from fixgw.script.target import Perform, Target
from fixgw.server.addresses import API_ROOT
from fixgw.server.errors import ControlError
from fixgw.settings.loading import bundled_profiles, load_settings
from fixgw.settings.model import Settings


def find_target(
    connect: str | None, control: str | None, config: str | None, sender: str | None, target: str | None, timeout: float
) -> Target | None:
    """The running acceptor that the options describe, once it is found reachable. None without --connect."""
    comp_ids = {"--sender-comp-id": sender, "--target-comp-id": target}
    if connect is None:
        for name, value in {"--control": control, "--config": config, **comp_ids}.items():
            if value is not None:
                fail(f"{name} describes an acceptor that is already running, so it needs --connect HOST:PORT.")
        return None
    for name, value in comp_ids.items():
        if value is not None and not (value and value.isascii() and value.isprintable()):
            fail(f"{name} {value!r} is not a CompID; use printable ASCII.")
    host, port = _reachable(connect, timeout)
    settings = None if config is None else load_settings(config)
    if control is None:
        return Target(host, port, None, settings, sender, target)
    token = read_token()
    status = _status(control, token)
    settings = _confirmed(control, status, settings)
    return Target(host, port, _performer(control, token), settings, sender, target, bool(status.get("house")))


def read_address(address: str) -> tuple[str, int]:
    host, _, digits = address.rpartition(":")
    host, port = host.strip("[]"), whole_number(digits)
    if not host or "/" in host or not port or port > 65535:
        fail(f"--connect {address!r} is not an address; expected HOST:PORT, such as 127.0.0.1:9878.")
    return host, port


def _reachable(address: str, timeout: float) -> tuple[str, int]:
    host, port = read_address(address)
    try:
        with open_socket(host, port, timeout):
            return host, port
    except ClientError as error:
        fail(f"{error}. Start the acceptor, or leave out --connect to use an embedded venue.")


def _performer(url: str, token: str | None) -> Perform:
    def perform(name: str, arguments: Mapping[str, str]) -> object:
        return request(url, f"{API_ROOT}/actions/{name}", dict(arguments), token)

    return perform


def _status(url: str, token: str | None) -> dict[str, Any]:
    try:
        status = request(url, f"{API_ROOT}/status", None, token)
    except ControlError as error:
        fail(f"--control {url}: {error}")
    if not isinstance(status, dict) or status.get("profile") not in list(bundled_profiles()):
        fail(f"The venue at {url} does not run a profile that this fixgw knows.")
    return status


def _confirmed(url: str, status: Mapping[str, Any], claimed: Settings | None) -> Settings:
    """The settings, as far as --config and the venue's own status tell them."""
    if claimed and claimed.profile != status["profile"]:
        fail(f"--config has the profile {claimed.profile}, but the venue at {url} runs {status['profile']}.")
    told = {key: status.get(key) for key in ("comp_id", "clock")}
    return (claimed or load_settings(status["profile"])).model_copy(update=told)
