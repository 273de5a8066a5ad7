"""The dictionary in the XML form that QuickFIX engines load."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fixgw.wire.dictionary import ADMIN_TYPES, FIELDS, HEADER, MESSAGE_NAMES, TRAILER, Layout, body_layout


def data_dictionary() -> str:
    """All of FIX 4.4, with the FIX 4.2 tags that order messages may carry. Components are spelled out."""
    root = Element("fix", type="FIX", major="4", minor="4", servicepack="0")
    _add_layout(SubElement(root, "header"), HEADER)
    messages = SubElement(root, "messages")
    for msg_type, name in MESSAGE_NAMES.items():
        category = "admin" if msg_type in ADMIN_TYPES else "app"
        message = SubElement(messages, "message", name=name, msgtype=msg_type, msgcat=category)
        _add_layout(message, body_layout(msg_type))
    _add_layout(SubElement(root, "trailer"), TRAILER)
    SubElement(root, "components")
    fields = SubElement(root, "fields")
    for field in FIELDS.values():
        element = SubElement(fields, "field", number=str(field.tag), name=field.name, type=field.type)
        for code, name in field.values.items():
            SubElement(element, "value", enum=code, description=name)
    indent(root, " ")
    return tostring(root, encoding="unicode") + "\n"


def _add_layout(parent: Element, layout: Layout) -> None:
    for tag in layout.tags:
        kind = "group" if tag in layout.groups else "field"
        element = SubElement(parent, kind, name=FIELDS[tag].name, required="Y" if tag in layout.required else "N")
        if tag in layout.groups:
            _add_layout(element, layout.groups[tag])
