#!/usr/bin/env python3
"""Fills corpus/ from the examples and from the strings in the readers' tests."""

import hashlib
import itertools
import re
from pathlib import Path

import gmsh

ROOT = Path(__file__).resolve().parent.parent
STRING = re.compile(r"""r#"(.*?)"#|'\\?.'|//[^\n]*|"((?:[^"\\]|\\.)*)\"""", re.S)
ESCAPES = {"n": "\n", "r": "\r", "t": "\t"}


def add(target, seed):
    data = seed if isinstance(seed, bytes) else seed.encode()
    folder = ROOT / "fuzz/corpus" / target
    folder.mkdir(parents=True, exist_ok=True)
    (folder / hashlib.sha1(data).hexdigest()).write_bytes(data)


def examples(pattern):
    folders = ("materials", "meshes", "validation")
    return [path.read_text() for name in folders for path in (ROOT / name).glob(pattern)]


def strings(reader):
    """The string literals in a reader's tests."""
    found = STRING.findall((ROOT / "src/input" / reader / "tests.rs").read_text())
    unescape = lambda match: ESCAPES.get(match[1], match[1] or "")
    return [raw or re.sub(r"\\(?:\n\s*|(.))", unescape, plain) for raw, plain in found]


def first(texts, words):
    return next(text for text in texts if words in text)


def seed_geo():
    for script in examples("*.geo"):
        add("geo", script)
    texts = strings("geo")
    for text in texts:
        if ";" in text:
            # Undo `format!`.
            if "{{" in text or re.search(r"\{[A-Z]+\}", text):
                text = text.replace("{SQUARE}", first(texts, "Plane Surface"))
                text = text.replace("{OCC}", "").replace("{{", "{").replace("}}", "}")
            add("geo", text)
            add("geo", first(texts, "OpenCASCADE") + text)
    texts = strings("block")
    for text in texts:
        if "=" in text:
            block = text.replace(" & ", "\n") + "\n" + first(texts, "[regions]")
            add("geo", f"{first(texts, 'Point')}/* problem\n{block}*/\n")


def seed_fem():
    texts = strings("fem")
    for physics in itertools.product(["planar", "axisymmetric"], ["0", "50"]):
        file = first(texts, "[Format]").replace("planar", physics[0])
        file = file.replace("[Frequency] = 0", "[Frequency] = " + physics[1])
        add("fem", file)
        for text in texts:
            if text.startswith("<"):
                for line in ["<Mu_y> = 500", "<BdryType> = 0"]:
                    add("fem", file.replace(line, f"{line}\n{text}"))
    label = first(texts, "3 3 2 0.5").splitlines()[-2]
    for text in texts:
        if "(" in text and "\n" not in text:
            add("fem", first(texts, "[Format]").replace(label, f'{label} "{text}"'))


def seed_msh():
    add("msh", first(strings("msh"), "$MeshFormat"))
    scratch = ROOT / "fuzz/corpus/mesh.msh"
    gmsh.initialize(["gmsh", "-v", "0", "-clscale", "1000"])
    gmsh.option.setNumber("Mesh.MinimumCirclePoints", 3)
    for example, order in itertools.product(["bent-bar", "two-wires"], [1, 2, 3]):
        gmsh.clear()
        gmsh.open(str(ROOT / "validation" / f"{example}.geo"))
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(order)
        for version, binary in itertools.product([2.2, 4.1], [0, 1]):
            gmsh.option.setNumber("Mesh.MshFileVersion", version)
            gmsh.option.setNumber("Mesh.Binary", binary)
            gmsh.write(str(scratch))
            add("msh", scratch.read_bytes())
    scratch.unlink()


def seed_table():
    for text in examples("*.csv") + strings("bh") + strings("table"):
        if "\n" in text:
            add("table", text)
    for encoding in ["utf-16", "utf-16-be", "cp1252"]:
        add("table", first(strings("bh"), "J (T)").encode(encoding))


def seed_saved():
    for target in ["map", "sweep"]:
        for path in (ROOT / "tests/cli/fixtures").glob(f"{target}-*"):
            text = path.read_text()
            add(target, text)
            if path.suffix == ".csv":
                add(target, text.replace(",", ";").replace(".", ",").replace("\n", "\r\n"))


seed_geo()
seed_fem()
seed_table()
seed_msh()
seed_saved()
