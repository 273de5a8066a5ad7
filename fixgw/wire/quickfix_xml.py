"""The dictionary in the XML form that QuickFIX engines load."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fixgw.wire.dictionary import Dictionary


def data_dictionary(dictionary: Dictionary) -> str:
    """The whole XML file."""
    kind, major, minor = dictionary.begin_string.split(".")
    root = Element("fix", type=kind, major=major, minor=minor, servicepack="0")
    header, messages, trailer, components, fields = (
        SubElement(root, section) for section in ("header", "messages", "trailer", "components", "fields")
    )
    for msg_type, name, is_admin, words in dictionary.messages.values():
        category = "admin" if is_admin else "app"
        _add_layout(SubElement(messages, "message", name=name, msgtype=msg_type, msgcat=category), words)
    sections = {"Header": header, "Trailer": trailer}
    for name, words in dictionary.components.items():
        _add_layout(sections[name] if name in sections else SubElement(components, "component", name=name), words)
    for field in dictionary.fields.values():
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
