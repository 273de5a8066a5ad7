"""The default addresses, and helpers that format and classify an address."""

import ipaddress

LOOPBACK = "127.0.0.1"
FIX_PORT = 9878
CONTROL_PORT = 9880
API_ROOT = "/api/v1"
TOKEN_VARIABLE = "FIXGW_TOKEN"


def format_address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def is_loopback(host: str) -> bool:
    """Whether a host is this machine, decided without asking DNS."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
