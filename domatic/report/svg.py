"""matplotlib's SVG, halved in size and made fit to stand many times in one page."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree

_SVG, _XLINK = "http://www.w3.org/2000/svg", "http://www.w3.org/1999/xlink"
_FONTS = "'DejaVu Sans', Verdana, sans-serif"


def shrunk(svg: str) -> str:
    """Without the prolog, the groups whose ids would repeat, and precision that nobody sees."""
    root = ElementTree.fromstring(svg)
    root[:] = list(_flattened(root))
    root.tag = "svg"
    root.attrib.update({"xmlns": _SVG, "font-family": _FONTS, "stroke-linejoin": "round"})
    return ElementTree.tostring(root, encoding="unicode").replace(" />", "/>")


def _flattened(parent: ElementTree.Element) -> Iterator[ElementTree.Element]:
    parent.text = parent.text if parent.text and parent.text.strip() else None
    for element in parent:
        element.tag, element.tail = element.tag.removeprefix(f"{{{_SVG}}}"), None
        if element.tag == "style":  # its one rule would apply to the whole page
            continue
        if element.tag == "g" and element.attrib.keys() <= {"id"}:
            yield from _flattened(element)
            continue
        element[:] = list(_flattened(element))
        element.attrib = {
            name.removeprefix(f"{{{_XLINK}}}"): _shortened(name, value)
            for name, value in element.attrib.items()
            if not value.startswith("rotate(-0 ")
        }
        yield element


def _shortened(name: str, value: str) -> str:
    if name == "style":
        return re.sub(r"font-family: [^;]*;?| ", "", value)
    if name == "d":
        value = re.sub(r"\s*([A-Za-z])\s*", r"\1", " ".join(value.split()))
    return re.sub(r"-?\d+\.\d\d+", lambda number: f"{round(float(number[0]), 1):g}", value)
