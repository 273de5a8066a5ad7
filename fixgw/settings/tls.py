"""Settings for TLS on the FIX port. The files are read by the server, so other uses of a venue file need no key."""

from pydantic import Field

from fixgw.settings.fields import File, Name, UnicodeLine
from fixgw.settings.schema import Section


class TlsSettings(Section):
    certificate: File = Field(description="The venue's certificate, and then any intermediate ones, in PEM.")
    key: File | None = Field(
        default=None, description="Its private key, in PEM with no passphrase; if none, it is in the same file."
    )
    client_ca: File | None = Field(
        default=None, description="Authorities in PEM. Each client must then show a certificate from one of them."
    )
    client_names: dict[Name, UnicodeLine] = Field(
        default={}, description="By SenderCompID: the common name or DNS name that its certificate must have."
    )
