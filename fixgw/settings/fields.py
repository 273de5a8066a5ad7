"""Types for the values that only a venue file has. Those that control actions have too are in values.py."""

import os
import re
import unicodedata
from collections.abc import Callable, Hashable
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from pydantic import AfterValidator, BeforeValidator, SecretStr, ValidationInfo

from fixgw.settings.errors import InputError
from fixgw.settings.schema import key_refusal, suggestion
from fixgw.settings.textfile import as_file_name, read_text
from fixgw.settings.values import character_name, from_text, refusal, shown, whole_number

_FLAGS = dict.fromkeys(("true", "yes", "y", "on", "1"), True) | dict.fromkeys(("false", "no", "n", "off", "0"), False)
_NAME = re.compile(r"[ -~]{1,64}")
_PASSWORD_BYTES = 1024


def distinct(name_of: Callable[[Any], Hashable]) -> AfterValidator:
    """A validator for a list in which no two items have the same name."""

    def validate(items: tuple[Any, ...]) -> tuple[Any, ...]:
        seen = set()
        for index, name in enumerate(map(name_of, items)):
            if name in seen:
                raise key_refusal(index, f"{shown(name)} is listed twice")
            seen.add(name)
        return items

    return AfterValidator(validate)


def _above_zero(value: int) -> int:
    if not value:
        raise refusal("it must be above zero")
    return value


def _moment(text: str) -> datetime | None:
    try:
        moment = datetime.fromisoformat(text.upper())
    except ValueError:
        return None
    return moment if 1971 <= moment.year <= 2099 else None


def _zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (ZoneInfoNotFoundError, ValueError, OSError):
        known = {zone.casefold(): zone for zone in available_timezones()}
    if name.casefold() not in known:
        raise refusal(f"{shown(name)} is not a time zone such as America/New_York{suggestion(name, known.values())}")
    return known[name.casefold()]


def _password(text: str | None, origin: str) -> str:
    if not text:
        raise refusal(f"{origin} holds no password")
    if not (text.isascii() and text.isprintable()):
        raise refusal(f"the password in {origin} must be one line of printable ASCII")
    return text


def _from_environment(name: str) -> str:
    return _password(os.environ.get(name), f"the environment variable {shown(name)}")


def _path(name: str, info: ValidationInfo) -> Path:
    return Path((info.context or {}).get("base", ""), as_file_name(name))


def _from_file(name: str, info: ValidationInfo) -> str:
    path = _path(name, info)
    try:
        return _password(read_text(path, _PASSWORD_BYTES, advice="").rstrip("\n"), str(path))
    except InputError as error:
        raise refusal(str(error)) from None


def _with_plain_spaces(text: str) -> str:
    return "".join(" " if unicodedata.category(each) == "Zs" else each for each in text)


def _line(text: str) -> str | None:
    if odd := next((each for each in _with_plain_spaces(text) if not each.isprintable()), None):
        raise refusal(f"this is not one line of text: it has the character {character_name(odd)}")
    return text or None


def _field_value(text: str) -> str:
    """Text that was pasted from a manual often has no-break spaces, and an accent apart from its letter."""
    text = unicodedata.normalize("NFC", _with_plain_spaces(text))
    if odd := next((each for each in text if each > "\xff"), None):
        raise refusal(
            f"{shown(text)} cannot go in a FIX field, which holds only Latin-1 (ISO 8859-1): "
            f"it has the character {character_name(odd)}"
        )
    return text


ABOVE_ZERO = AfterValidator(_above_zero)
_LINE = from_text(_line, "one line of text")

UnicodeLine = Annotated[str, _LINE]  # for text that never goes in a FIX message, such as a certificate's name
Line = Annotated[UnicodeLine, AfterValidator(_field_value)]  # for the value of a FIX field
FileName = Annotated[UnicodeLine, AfterValidator(as_file_name)]
Flag = Annotated[bool, from_text(lambda text: _FLAGS.get(text.casefold()), "true or false")]
Name = Annotated[
    str, from_text(lambda text: text if _NAME.fullmatch(text) else None, "a name of 1 to 64 printable ASCII characters")
]
Tag = Annotated[int, whole_number(1, 999_999_999)]
Code = Annotated[int, whole_number(0, 999_999_999)]
Bytes = Annotated[int, whole_number(1024, 2**40)]
Moment = Annotated[datetime, from_text(_moment, "a date and time such as 2035-06-01 09:30:00, from 1971 to 2099")]
TimeZone = Annotated[UnicodeLine, AfterValidator(_zone)]
# Pydantic runs BeforeValidators from right to left, so the text is checked first.
File = Annotated[Path, BeforeValidator(_path), _LINE]
PasswordInEnvironment = Annotated[SecretStr, BeforeValidator(_from_environment), _LINE]
PasswordInFile = Annotated[SecretStr, BeforeValidator(_from_file), _LINE]
