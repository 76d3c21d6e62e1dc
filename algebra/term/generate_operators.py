#!/usr/bin/env python3
"""Writes a C++ header of typed operators for each signature file; see typed_operator.h.

Only the line that declares an operator counts. A header is rewritten only if it changes, so that
editing a comment, a clause or a meaning rebuilds nothing.
"""

import argparse
import os
import re
from dataclasses import dataclass
from pathlib import Path

# Clauses and the bodies of `means` and `define` are indented, so no line of them matches.
DECLARATION = re.compile(
    r"^operator\s+(\w+)\s*(?:\[([^]]*)\])?\s*(?:\{([^}]*)\})?\s*(?:\(([^)]*)\))?\s*:\s*([\w-]+)",
    re.MULTILINE,
)
PARAMETER = re.compile(r"([\w-]+)\s*:\s*([\w-]+)\s*(\.\.\.)?")
IMPORT = re.compile(r'^import\s+"([^"]+)"', re.MULTILINE)
KEYWORDS = set("and case class default delete else for if new not operator or return union".split())
NAMESPACES = {"scalar.sig": "xqopt", "guide.sig": "xqopt::guided"}
PARAMETERS_HEADER = "algebra/term/parameters.sig.h"


@dataclass
class Parameter:
    name: str
    sort: str
    dots: str

    @property
    def identifier(self) -> str:
        return self.name + "_" if self.name in KEYWORDS else self.name.replace("-", "_")


@dataclass
class Operator:
    name: str
    groups: list[list[Parameter]]
    sort: str

    @property
    def parameters(self) -> list[Parameter]:
        return [parameter for group in self.groups for parameter in group]

    def declaration(self) -> str:
        """As Operator::declaration() spells it."""
        text = self.name
        for brackets, group in zip(["[]", "{}", "()"], self.groups):
            listed = ", ".join(f"{each.name}: {each.sort}{each.dots}" for each in group)
            text += brackets[0] + listed + brackets[1] if group else ""
        return f"{text}: {self.sort}"


def read_operators(signature: Path) -> list[Operator]:
    return [
        Operator(name, [[Parameter(*p) for p in PARAMETER.findall(g)] for g in groups], sort)
        for name, *groups, sort in DECLARATION.findall(signature.read_text("utf-8"))
    ]


def key_of(signature: Path, operator: Operator) -> str:
    value = 0xCBF29CE484222325
    for byte in f"{signature.name} {operator.declaration()}".encode():
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return f"0x{value:016X}U"


def constant(identifier: str, operator: Operator, key: str) -> str:
    lines = [f"/// {operator.declaration()}", f"struct {identifier}Type : TypedOperator {{"]
    taken, passed = [], []
    for number, parameter in enumerate(operator.parameters):
        kind, name = "TypedOperands" if parameter.dots else "TypedOperand", parameter.identifier
        lines.append(f"  static constexpr {kind} {name}{{{key}, {number}}};")
        taken.append(f"ManyOperands {name}" if parameter.dots else f"const Term& {name}")
        passed.append(f"{name}.span" if parameter.dots else f"Term::Span(&{name}, 1)")
    lines += [
        f"  Term operator()({', '.join(taken)}) const {{",
        f"    return make_typed(*this, {{{', '.join(passed)}}});",
        "  }",
        "};",
        f'inline constexpr {identifier}Type {identifier}{{{{{key}, "{operator.name}"}}}};',
    ]
    return "\n".join(lines) + "\n"


def namespace_of(signature: Path) -> str:
    return NAMESPACES.get(signature.name, f"xqopt::{signature.parent.name}") + "::op"


def header(root: Path, signature: Path) -> str:
    imports = [
        Path(os.path.normpath(signature.parent / path))
        for path in IMPORT.findall((root / signature).read_text("utf-8"))
    ]
    text = f"// Generated from {signature}.\n#pragma once\n\n"
    for path in [PARAMETERS_HEADER, "algebra/term/typed_operator.h", *(f"{i}.h" for i in imports)]:
        text += f'#include "{path}"\n'
    text += f"\nnamespace {namespace_of(signature)} {{\n\n"
    text += "".join(f"using namespace {namespace_of(path)};\n" for path in imports)
    names: set[str] = set()
    for operator in read_operators(root / signature):
        # A second operator of one name is told apart by its sort, as in IN_items.
        suffix = "_" + operator.sort.replace("-", "_") if operator.name in names else ""
        names.add(operator.name)
        text += "\n" + constant(operator.name + suffix, operator, key_of(signature, operator))
    return text + "\n}\n"


def parameters_header(operators: list[Operator]) -> str:
    names = {each.identifier: each.name for operator in operators for each in operator.parameters}
    text = "// Generated from all signature files.\n#pragma once\n\n"
    text += '#include "algebra/term/term.h"\n\nnamespace xqopt::param {\n\n'
    for identifier, name in sorted(names.items()):
        text += f'inline constexpr ParameterName {identifier}{{"{name}"}};\n'
    return text + "\n}\n"


def write_if_changed(path: Path, text: str) -> None:
    if not path.exists() or path.read_text("utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("signatures", type=Path, nargs="+", help="relative to the root")
    arguments = parser.parse_args()
    operators = []
    for signature in arguments.signatures:
        write_if_changed(arguments.output / f"{signature}.h", header(arguments.root, signature))
        operators += read_operators(arguments.root / signature)
    write_if_changed(arguments.output / PARAMETERS_HEADER, parameters_header(operators))


if __name__ == "__main__":
    main()
