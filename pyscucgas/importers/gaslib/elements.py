"""GasLib's XML elements, each with its line, and their values in the case's units."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from io import StringIO
from math import isfinite, nan
from xml.sax import ContentHandler, InputSource, SAXParseException
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException, sax

from pyscucgas.errors import InputError
from pyscucgas.files.problems import printable, quoted
from pyscucgas.importers.common.intake import Intake, Unread
from pyscucgas.importers.files.source import Source

# For each kind of quantity: the factor and offset of each unit that the format allows, with its default first.
Units = dict[str, tuple[float, float]]
BAR: Units = {"barg": (1, 1.01325), "bar": (1, 0), "Pa": (1e-5, 0)}
BAR_DIFFERENCE: Units = {"bar": (1, 0), "barg": (1, 0), "Pa": (1e-5, 0)}
METRES: Units = {"m": (1, 0), "meter": (1, 0), "mm": (1e-3, 0), "cm": (1e-2, 0), "km": (1e3, 0)}
KSM3_H: Units = {"1000m_cube_per_hour": (1, 0), "m_cube_per_hour": (1e-3, 0), "m_cube_per_s": (3.6, 0)}
KELVIN: Units = {"K": (1, 0), "Celsius": (1, 273.15), "Fahrenheit": (5 / 9, 459.67 * 5 / 9)}
KG_PER_M3: Units = {"kg_per_m_cube": (1, 0)}
KG_PER_KMOL: Units = {"kg_per_kmol": (1, 0)}
MJ_PER_M3: Units = {"MJ_per_m_cube": (1, 0)}
PER_MINUTE: Units = {"per_min": (1, 0)}
PLAIN: Units = {"": (1, 0)}

_LABELS = re.compile(r"xmlns(:.*)?|.*:(schemaLocation|noNamespaceSchemaLocation)|id|alias|information")


@dataclass(eq=False)
class Element:
    """An XML element, without its namespace. It remembers the attributes and children that were asked for."""

    tag: str
    attributes: dict[str, str]
    place: str
    assumed: dict[str, str]  # the unit taken for each tag that lacked one, shared by the whole file
    children: list["Element"] = field(default_factory=list)
    read: set["str | Element"] = field(default_factory=set)
    passed_over: bool = False  # as a whole, since it has no bearing or is reported already

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.place}: <{self.tag}> {problem}")

    def __getitem__(self, attribute: str) -> str:
        if attribute not in self.attributes:
            raise self.error(f'has no "{attribute}". Add it.')
        return self.get(attribute)

    def get(self, attribute: str, default: str = "") -> str:
        self.read.add(attribute)
        return self.attributes.get(attribute, default).strip()

    def find(self, *tags: str) -> Iterator["Element"]:
        """The children with these tags. Each is read only once it is taken, so a repeat shows up."""
        for child in self.children:
            if child.tag in tags:
                self.read.add(child)
                yield child

    def within(self, section: str, *tags: str) -> list["Element"]:
        return [element for parent in self.find(section) for element in parent.find(*tags)]

    def unread(self, idle: re.Pattern[str], owner: tuple[str, str]) -> Iterator[Unread]:
        """What was never asked for and is not `idle`, each under the nearest element that has an id."""
        owner = self._named() or owner
        for name in self.attributes:
            if name not in self.read and not (idle.fullmatch(name) or _LABELS.fullmatch(name)):
                yield *owner, quoted(name) + f" of <{printable(self.tag)}>" * ("id" not in self.attributes)
        for child in self.children:
            if child in self.read and not child.passed_over:
                yield from child.unread(idle, owner)
            elif not (child.passed_over or idle.fullmatch(child.tag) or _LABELS.fullmatch(child.tag)):
                repeat = any(isinstance(other, Element) and other.tag == child.tag for other in self.read)
                part = f"{'a second ' * repeat}<{printable(child.tag)}>"
                yield (*named, "this element") if (named := child._named()) else (*owner, part)

    def _named(self) -> tuple[str, str] | None:
        return (f"<{self.tag}>", self.attributes["id"]) if "id" in self.attributes else None

    def number(self, attribute: str) -> float:
        text = self[attribute]
        try:
            if isfinite(value := float(text)):
                return value
        except ValueError:
            pass
        raise self.error(f'{attribute}="{text}" must be a number.')

    def measure(self, units: Units) -> float:
        """This element's value, converted from its own unit."""
        unit = self.get("unit") or next(iter(units))
        if len(units) > 1 and not self.get("unit"):
            self.assumed[self.tag] = unit
        if unit not in units:
            raise self.error(f'has the unit "{unit}". Use one of: {", ".join(units)}.')
        factor, offset = units[unit]
        return self.number("value") * factor + offset

    def quantity(self, tag: str, units: Units) -> float:
        """The value of a child that must be there."""
        if (child := next(self.find(tag), None)) is None:
            raise self.error(f"has no <{tag}>. Add it.")
        return child.measure(units)

    def optional(self, tag: str, units: Units) -> float:
        """The value of a child, or NaN."""
        return next((child.measure(units) for child in self.find(tag)), nan)


def read_xml(source: Source) -> Element:
    """The root element. Entities are refused, so a file can neither expand without bound nor fetch another."""
    builder = _TreeBuilder(source)
    parser = sax.make_parser()
    parser.setContentHandler(builder)
    stream = InputSource()
    stream.setCharacterStream(StringIO(source.text.lstrip()))
    try:
        parser.parse(stream)
    except SAXParseException as error:
        raise source.error(builder.line, f"broken XML: {error.getMessage()}.") from None
    except DefusedXmlException:
        raise source.error(builder.line, "XML entities are not read. Write their values out.") from None
    return builder.open[0].children[0]


def report(intake: Intake, source: Source, root: Element, idle: re.Pattern[str]) -> None:
    """Say which units were assumed in a file, and what of it was not read. `idle` tags and attributes do not bear."""
    assumed = [f"<{tag}> in {unit}" for tag, unit in root.assumed.items()]
    intake.note_on("Values of", assumed, "the file gives no unit, so this default is assumed.")
    intake.drop_unread(root.unread(idle, ("File", source.name)))


class _TreeBuilder(ContentHandler):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self.source = source
        self.open = [Element("", {}, source.name, {})]
        self.blank_lines = source.text.removesuffix(source.text.lstrip()).count("\n")

    @property
    def line(self) -> int:
        return self.blank_lines + int(self._locator.getLineNumber())  # type: ignore[attr-defined]

    def startElement(self, name: str, attrs: AttributesImpl) -> None:  # noqa: N802
        place = self.source.place(self.line)
        element = Element(name.rpartition(":")[2], dict(attrs.items()), place, self.open[0].assumed)
        self.open[-1].children.append(element)
        self.open.append(element)

    def endElement(self, name: str) -> None:  # noqa: N802
        self.open.pop()
