"""The dictionary in the XML form that QuickFIX engines load."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fixgw.wire.dictionary import ADMIN_TYPES, BODY_WORDS, COMPONENT_WORDS, FIELDS, MESSAGE_NAMES


def data_dictionary() -> str:
    """All of FIX 4.4, and the FIX 4.2 tags that order messages may carry."""
    root = Element("fix", type="FIX", major="4", minor="4", servicepack="0")
    header, messages, trailer, components, fields = (
        SubElement(root, section) for section in ("header", "messages", "trailer", "components", "fields")
    )
    for msg_type, name in MESSAGE_NAMES.items():
        category = "admin" if msg_type in ADMIN_TYPES else "app"
        _add_layout(SubElement(messages, "message", name=name, msgtype=msg_type, msgcat=category), BODY_WORDS[msg_type])
    sections = {"Header": header, "Trailer": trailer}
    for name, words in COMPONENT_WORDS.items():
        _add_layout(sections[name] if name in sections else SubElement(components, "component", name=name), words)
    for field in FIELDS.values():
        element = SubElement(fields, "field", number=str(field.tag), name=field.name, type=field.type)
        for code, name in field.values.items():
            SubElement(element, "value", enum=code, description=name)
    indent(root, " ")
    return tostring(root, encoding="unicode") + "\n"


def _add_layout(element: Element, words: list[str]) -> None:
    parents = [element]
    for word in words:
        if word == "[":
            group = parents[-1][-1]
            group.tag = "group"
            parents.append(group)
        elif word == "]":
            parents.pop()
        else:
            kind = "component" if word.startswith("@") else "field"
            SubElement(parents[-1], kind, name=word.strip("@!"), required="Y" if word.endswith("!") else "N")
