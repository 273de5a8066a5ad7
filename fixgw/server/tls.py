"""TLS on the FIX port. It works on bytes in memory, so the socket under it is paused and closed as any other is."""

import contextlib
import re
import ssl
from pathlib import Path
from typing import Any, NoReturn

from fixgw.server.errors import ListenError
from fixgw.settings.tls import TlsSettings
from fixgw.settings.values import shown

_RECORD_BYTES = 16 * 1024
_CAUSES = {
    "PEER_DID_NOT_RETURN_A_CERTIFICATE": "the client showed no certificate, and tls.client_ca asks for one",
    "UNSUPPORTED_PROTOCOL": "the client offers only versions before TLS 1.2",
    # One fault, as OpenSSL names it before and since 3.2.
    "DECRYPTION_FAILED_OR_BAD_RECORD_MAC": "a TLS record from the client is damaged",
    "RECORD_LAYER_FAILURE": "a TLS record from the client is damaged",
    "WRONG_VERSION_NUMBER": "what the client sent is not TLS",
    "HTTP_REQUEST": "the client sent HTTP, and this is the FIX port",
    "TLSV1_ALERT_UNKNOWN_CA": "the client does not trust the authority behind the venue's certificate",
    "SSLV3_ALERT_BAD_CERTIFICATE": "the client refused the venue's certificate; check the host name that it uses",
}


class TlsError(Exception):
    """Why a connection cannot go on."""


class Tls:
    """A venue's certificate, and what it asks of clients. Raises ListenError for a file that will not do."""

    def __init__(self, settings: TlsSettings) -> None:
        self.client_names = settings.client_names
        self.context = context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.minimum_version = ssl.TLSVersion.TLSv1_2
        context.options |= ssl.OP_NO_RENEGOTIATION
        _load_identity(context, settings)
        if settings.client_ca:
            _load_certificates(context, "client_ca", settings.client_ca)
            context.verify_mode = ssl.CERT_REQUIRED

    def as_json(self) -> dict[str, bool]:
        return {"client_certificates": self.context.verify_mode == ssl.CERT_REQUIRED}


class Tunnel:
    """The venue's end of one TLS connection: it turns received bytes into plain text, and plain text into records."""

    def __init__(self, tls: Tls) -> None:
        self.established = False
        self.begun = False
        self.ended = False  # The client has sent close_notify.
        self._client_names = tls.client_names
        self._incoming, self._outgoing = ssl.MemoryBIO(), ssl.MemoryBIO()
        self._ssl = tls.context.wrap_bio(self._incoming, self._outgoing, server_side=True)

    def decrypt(self, data: bytes) -> bytes:
        """The plain text that these bytes complete. Raises TlsError.

        In both cases the caller must then send `output`, which may hold a handshake message or an alert.
        """
        if not self.begun and data.startswith(b"8"):
            raise TlsError("the client sent FIX in plain text; turn on TLS in its engine")
        self.begun = True
        self._incoming.write(data)
        parts = []
        try:
            if not self.established:
                self._ssl.do_handshake()
                self.established = True
            while part := self._ssl.read(_RECORD_BYTES):
                parts.append(part)
            self.ended = True
        except ssl.SSLWantReadError:
            pass
        except ssl.SSLCertVerificationError as error:
            raise TlsError(f"the client's certificate does not pass tls.client_ca: {error.verify_message}") from None
        except ssl.SSLError as error:
            raise TlsError(_CAUSES.get(_reason(error)) or _words(error)) from None
        return b"".join(parts)

    def encrypt(self, data: bytes) -> bytes:
        self._ssl.write(data)
        return self.output()

    def output(self) -> bytes:
        return self._outgoing.read()

    def farewell(self) -> bytes:
        """The bytes of a close_notify, or none if the handshake never finished."""
        with contextlib.suppress(ssl.SSLError):  # We do not wait for the client's close_notify.
            self._ssl.unwrap()
        return self.output()

    def objection(self, sender_comp_id: str) -> str | None:
        """Why the client's certificate does not let it log on under this SenderCompID(49)."""
        if (wanted := self._client_names.get(sender_comp_id)) is None:
            return None
        certificate: dict[str, Any] = self._ssl.getpeercert() or {}
        names = [value for part in certificate.get("subject", ()) for key, value in part if key == "commonName"]
        names += [value for kind, value in certificate.get("subjectAltName", ()) if kind == "DNS"]
        if wanted.lower() in map(str.lower, names):
            return None
        return (
            f"the certificate is for {', '.join(map(shown, names)) or 'no name'}, "
            f"which is not the name that tls.client_names gives SenderCompID(49) {sender_comp_id}"
        )


def _load_identity(context: ssl.SSLContext, settings: TlsSettings) -> None:
    key, path = ("key", settings.key) if settings.key else ("certificate", settings.certificate)

    def refuse_passphrase() -> NoReturn:  # Without this, OpenSSL would prompt on the terminal.
        raise _unusable(key, path, "the key is encrypted. Write it without a passphrase, with `openssl pkey`")

    # OpenSSL does not say which of the two files is at fault, so the certificate is tried alone first.
    _load_certificates(ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), "certificate", settings.certificate)
    _check_readable(key, path)
    try:
        context.load_cert_chain(settings.certificate, settings.key, refuse_passphrase)
    except ssl.SSLError as error:
        if error.reason in ("KEY_VALUES_MISMATCH", "KEY_TYPE_MISMATCH", "NO_CERTIFICATE_ASSIGNED"):
            raise _unusable(key, path, f"it is not the key of the certificate in {settings.certificate}") from None
        if error.reason:
            raise _unusable("certificate", settings.certificate, _words(error)) from None
        advice = "" if settings.key else ". Name the key's file in tls.key"
        raise _unusable(key, path, f"it holds no private key in PEM{advice}") from None


def _load_certificates(context: ssl.SSLContext, key: str, path: Path) -> None:
    _check_readable(key, path)
    try:
        context.load_verify_locations(path)
    except ssl.SSLError:
        raise _unusable(key, path, "it holds no certificate in PEM, or a damaged one") from None


def _check_readable(key: str, path: Path) -> None:
    try:
        path.open("rb").close()
    except OSError as error:
        raise _unusable(key, path, error.strerror or str(error)) from None


def _unusable(key: str, path: Path, cause: str) -> ListenError:
    return ListenError(f"Cannot use {path} as tls.{key}: {cause}.")


def _reason(error: ssl.SSLError) -> str:
    """OpenSSL's name for the error. Python lacks the names of newer ones, so those are read from the message."""
    return error.reason or re.sub(r"^\[.*?\] | \(_ssl.*", "", str(error)).upper().replace(" ", "_")


def _words(error: ssl.SSLError) -> str:
    return _reason(error).lower().replace("_", " ")
