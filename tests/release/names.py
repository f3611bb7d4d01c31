"""Prints today's features, flags, and Python, C and JavaScript names, a fact a line: `names.py COMMAND`.

The facts are so cut that a compatible change only adds lines.
"""

import dataclasses
import inspect
import json
import re
import subprocess
import sys
import typing
from collections.abc import Callable, Iterator
from pathlib import Path

import minplus
import minplus.dask


def features() -> Iterator[str]:
    metadata = subprocess.check_output(["cargo", "metadata", "--no-deps", "--format-version=1"])
    for crate in json.loads(metadata)["packages"]:
        # The wheel's crate is not published, but pip hands it features.
        if crate["publish"] != [] or crate["name"] == "minplus-python":
            yield f"crate {crate['name']}"
            for feature in crate["features"]:
                for other in implied(feature, crate["features"]):
                    yield f"crate {crate['name']}: feature {feature} gives {other}"


def implied(feature: str, table: dict[str, list[str]]) -> set[str]:
    return {feature}.union(*(implied(other, table) for other in table[feature] if other in table))


def flags(program: str, *words: str) -> Iterator[str]:
    """What `-h` lists, for this subcommand and those under it."""
    command = " ".join(["minplus", *words])
    text = subprocess.check_output([program, *words, "-h"], text=True)
    yield command
    for heading, body in re.findall(r"^(\w[\w ]*):\n((?: .*\n)+)", text, re.MULTILINE):
        # An entry's further lines are indented further than any flag is.
        for at, entry in enumerate(re.sub(r"\n {7,}", "  ", body).splitlines()):
            head, _, about = entry.strip().partition("  ")
            if heading == "Commands" and head != "help":
                yield from flags(program, *words, head)
            elif heading == "Arguments":
                yield from described(f"{command}: argument {at + 1}", about)
            elif head.startswith("-"):
                value = " VALUE" if "<" in head else ""
                for flag in re.findall(r"(?<!\S)--?[\w-]+", head):
                    yield from described(f"{command}: {flag}{value}", about)


def described(argument: str, about: str) -> Iterator[str]:
    yield argument
    about = " ".join(about.split())
    for choices in re.findall(r"\[possible values: (.*?)\]", about):
        yield from (f"{argument} may be {choice}" for choice in choices.split(", "))
    # A default of several words is a description, which may be reworded.
    for default in re.findall(r"\[default: (\S+)\]", about):
        yield f"{argument} is by default {default}"


def python_names() -> Iterator[str]:
    for module in (minplus, minplus.csgraph, minplus.dask):
        for name in module.__all__:
            yield from python_name(f"{module.__name__}.{name}", getattr(module, name))


def python_name(name: str, value: object) -> Iterator[str]:
    yield name
    if inspect.isroutine(value) and callable(value):
        yield from parameters(name, value)
    elif isinstance(value, type) and issubclass(value, Exception):
        yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:-2])
    elif isinstance(value, type):
        if not (dataclasses.is_dataclass(value) or issubclass(value, tuple)):
            yield from parameters(name, value.__init__)
        for member in dir(value):
            if not member.startswith("_") or member == "__contains__":
                yield from python_name(f"{name}.{member}", getattr(value, member))


def parameters(name: str, function: Callable[..., object]) -> Iterator[str]:
    listed = [one for one in inspect.signature(function).parameters.values() if one.name != "self"]
    required = []
    for at, one in enumerate(listed):
        if one.kind is one.VAR_KEYWORD:
            (options,) = typing.get_args(one.annotation)
            yield from (f"{name} takes {option}=" for option in options.__annotations__)
            continue
        if one.kind is not one.KEYWORD_ONLY:
            yield f"{name} takes {one.name} as argument {at + 1}"
        if one.kind is not one.POSITIONAL_ONLY:
            yield f"{name} takes {one.name}="
        if one.default is one.empty:
            required.append(one.name)
        else:
            yield f"{name} has {one.name}={one.default!r} by default"
    yield f"{name} requires ({', '.join(required)})"


def c_names() -> Iterator[str]:
    header = Path("bindings/c/include/minplus.h").read_text()
    header = re.sub(r"//.*", "", header)
    for name, value in re.findall(r"^ +(MINPLUS_\w+) = (-?\d+)", header, re.MULTILINE):
        yield f"C {name} is {value}"
    for name, value in re.findall(r"^#define (MINPLUS_\w+)(?: (\w+)$)?", header, re.MULTILINE):
        # A size may shrink.
        yield f"C {name}" + (f" is {value}" if value and "BYTES" not in name else "")
    for name, body in re.findall(r"struct (\w+) \{(.*?)\}", header, re.DOTALL):
        fields = (" ".join(field.split()) for field in body.split(";")[:-1])
        yield from (f"C {name} has {field} as field {at + 1}" for at, field in enumerate(fields))
    for head, listed in re.findall(
        r"^(\w[\w *]*minplus_\w+)\((.*?)\);", header, re.MULTILINE | re.DOTALL
    ):
        types = (re.sub(r" ?\b(?!void)\w+$", "", one.strip()) for one in listed.split(","))
        yield f"C {head}({', '.join(types)})"


def javascript_names() -> Iterator[str]:
    """The members of the classes and interfaces that the package exports."""
    folder = Path("bindings/web/lib")
    exported = re.findall(r"\w+(?=[^{}]*\})", (folder / "index.ts").read_text())
    yield from (f"JavaScript {name}" for name in exported)
    source = "".join(file.read_text() for file in folder.glob("*.ts"))
    source = re.sub(r"@internal.*\n.*", "", source)
    for name, body in re.findall(
        r"^export (?:class|interface) (\w+)(.*?)^\}", source, re.MULTILINE | re.DOTALL
    ):
        members = re.findall(
            r"^  (?:(?:static|async|get|readonly) )*(\w+)[(?:]", body, re.MULTILINE
        )
        yield from (f"JavaScript {name}.{member}" for member in members if name in exported)


if __name__ == "__main__":
    others = [*python_names(), *c_names(), *javascript_names()]
    print(*sorted({*features(), *flags(sys.argv[1]), *others}), sep="\n")
