"""Runs the code cells of a notebook in its folder, and shows each value as Jupyter would."""

import ast
import json
import os
import sys
from pathlib import Path
from xml.etree import ElementTree

path = Path(sys.argv[1]).resolve()
os.chdir(path.parent)
names: dict[str, object] = {}
shown = []
for number, cell in enumerate(json.loads(path.read_text())["cells"], 1):
    if cell["cell_type"] != "code":
        continue
    code = ast.parse("".join(cell["source"]))
    last = code.body.pop() if isinstance(code.body[-1], ast.Expr) else None
    exec(compile(code, f"<cell {number}>", "exec"), names)
    value = last and eval(compile(ast.Expression(last.value), f"<cell {number}>", "eval"), names)
    for kind in ("svg", "html"):
        if markup := getattr(value, f"_repr_{kind}_", lambda: None)():
            shown.append(ElementTree.fromstring(markup).tag.rpartition("}")[2])
    if value is not None:
        print(f"[{number}] {value!r:.500}")
sys.exit(0 if {"svg", "table", "pre"} <= set(shown) else f"the cells showed only {shown}")
