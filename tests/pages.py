"""Reads a report back: its text, and its figures in the units of their own ticks."""

import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np

SVG = "{http://www.w3.org/2000/svg}"


def numbers(text):
    return np.array(re.findall(r"-?\d*\.?\d+(?:e[-+]?\d+)?", text), float)


def tick_value(element):
    lead, *power = (part.replace("−", "-") for part in element.itertext())
    if power:
        return float(f"{lead[:-2].rstrip('×') or 1}e{power[0]}".replace("-e", "-1e"))
    return float(lead)


class Panel:
    def __init__(self, element, labels):
        self.element = element
        self.across, self.up = element.get("data-across"), element.get("data-up")
        self.ticks = {"x": [], "y": []}
        for label in labels:
            x, y = numbers(label.get("transform"))[:2]
            try:
                value = tick_value(label)
            except ValueError:
                continue
            if label.get("text-anchor") == "end":
                self.ticks["y"].append((y - 4, value))
            elif label.get("text-anchor") == "middle":
                self.ticks["x"].append((x, value))

    def value(self, axis, pixel, log=False):
        """What a reader takes from the outer ticks for that pixel."""
        (first, low), (last, high) = self.ticks[axis][0], self.ticks[axis][-1]
        share = (pixel - first) / (last - first)
        return low * (high / low) ** share if log else low + share * (high - low)

    def curve(self, name):
        """The values for hover, and the vertices."""
        (path,) = (p for p in self.element.iter(SVG + "path") if p.get("data-name") == name)
        return (numbers(path.get(key)).reshape(-1, 2) for key in ("data-values", "d"))

    def marks(self):
        """The note, the pixel and the colour of each mark."""
        return [
            (path.findtext(SVG + "title"), numbers(path.get("d"))[:2], group.get("stroke"))
            for group in self.element.iter(SVG + "g")
            for path in group
        ]


class Figure:
    def __init__(self, source):
        self.root = ElementTree.fromstring(source)
        self.title = self.root.get("aria-label")
        self.texts = ["".join(text.itertext()) for text in self.root.iter(SVG + "text")]
        self.panels, labels = [], []
        for child in self.root:
            if child.tag == SVG + "text":
                labels.append(child)
            elif child.tag == SVG + "svg":
                self.panels.append(Panel(child, labels))
                labels = []
        for panel in self.panels:
            panel.ticks["x"] = panel.ticks["x"] or self.panels[-1].ticks["x"]


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.source, self.text, self.tags, self.attributes = source, "", [], set()
        self.feed(source)
        sources = re.findall(r"<svg xmlns.*?</svg>(?=\n<figcaption>)", source, re.S)
        self.figures = [Figure(svg) for svg in sources]

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data

    def __getitem__(self, title):
        return next(figure for figure in self.figures if figure.title == title)


def report(truepole, folder, *arguments, **keywords):
    command, *rest = arguments
    truepole(command, "--report", folder / "report.html", *rest, **keywords)
    return Page((folder / "report.html").read_text(encoding="utf-8"))
