"""Writes the answers to quotes and the feeds so that they fit a session's dictionary, whatever that has or lacks."""

from collections.abc import Callable, Mapping
from functools import cache

from fixgw.dialects import instrument
from fixgw.wire.dictionary import Dictionary, Layout
from fixgw.wire.timestamps import parse_timestamp

# A field's value; or a tuple of codes, the best first; or a group's entries, each written by that group's own writer.
# None leaves the field out. The empty string is an ID that the request did not have.
Value = str | int | tuple[str, ...] | list[str] | None

_NOTHING = Layout({}, (), {})


class LayoutWriter:
    """Writes the body of one type of message, or an entry of one of its groups.

    It leaves out a field that the layout lacks, and an optional one whose value the dictionary lacks. It is false if
    the dictionary has no such message or group.
    """

    def __init__(self, dictionary: Dictionary, layout: Layout, is_entry: bool = False) -> None:
        self._dictionary = dictionary
        # Our additions to the standard are taken in, but a client's stock dictionary would refuse them.
        sendable = {tag: place for tag, place in layout.tags.items() if tag not in dictionary.unordered_tags}
        self._layout = layout._replace(tags=sendable)
        self._is_entry = is_entry

    def __bool__(self) -> bool:
        return bool(self._layout.tags)

    def has(self, *tags: int) -> bool:
        return all(tag in self._layout.tags for tag in tags)

    def group(self, count_tag: int) -> "LayoutWriter":
        return LayoutWriter(self._dictionary, self._layout.groups.get(count_tag, _NOTHING), is_entry=True)

    def code(self, tag: int, *codes: str) -> str | None:
        """The first of these that the field may hold here."""
        if tag not in self._layout.tags:
            return None
        listed = self._dictionary.fields[tag].values
        return next((code for code in codes if code in listed), None) if listed else codes[0]

    def write(self, fields: Mapping[int, Value]) -> str:
        """A body keeps the order that is given. An entry takes the dictionary's, as FIX demands."""
        layout, body = self._layout, ""
        for tag in self._present(*fields):
            value = fields[tag]
            if isinstance(value, list):
                body += f"{tag}={len(value)}\x01{''.join(value)}" if tag in layout.groups else ""
            elif value is not None:
                codes = value if isinstance(value, tuple) else (str(value),)
                if code := self.code(tag, *codes):
                    body += f"{tag}={code}\x01"
                elif tag in layout.required:  # a value that is not listed says more than a missing field
                    body += f"{tag}={codes[0] or 'NONE'}\x01"
        return body

    def template(self, *tags: int) -> Callable[..., str]:
        """A quick way to write these fields, given a value for each in this order. It checks no value."""
        return "".join(f"{tag}={{{tags.index(tag)}}}\x01" for tag in self._present(*tags)).format

    def instrument(self, sent: Mapping[int, str]) -> dict[int, str]:
        """The instrument as it was sent, but with the day of expiry in the field that this layout has for it."""
        fields = {tag: sent[tag] for tag in instrument.TAGS if tag in sent}
        fields.setdefault(55, "[N/A]")
        if 205 in sent and not self.has(205):
            expiry = sent.get(200, "")[:6] + sent[205].zfill(2)
            if parse_timestamp(f"{expiry}-00:00:00") is not None:
                fields.setdefault(541, expiry)
        elif 541 in sent and not self.has(541):
            fields = {**fields, 200: sent[541][:6], 205: sent[541][6:]} | fields
        return fields

    def _present(self, *tags: int) -> list[int]:
        places = self._layout.tags
        present = [tag for tag in tags if tag in places]
        return sorted(present, key=places.__getitem__) if self._is_entry else present


@cache
def body_writer(dictionary: Dictionary, msg_type: str) -> LayoutWriter:
    return LayoutWriter(dictionary, dictionary.body_layout(msg_type) if msg_type in dictionary.messages else _NOTHING)
