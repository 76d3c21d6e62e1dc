"""The type stubs against the module: names, keywords, and the types of what it gives."""

import ast
import json
import os
import subprocess
import sys
import tempfile
import typing
import unittest
from pathlib import Path

import xqopt

PACKAGE = Path(xqopt.__file__).parent
STUBS = ast.parse((PACKAGE / "__init__.pyi").read_text())
CLASSES = {node.name: node for node in STUBS.body if isinstance(node, ast.ClassDef)}
DOCUMENT = "examples/library.xml"
RULE = "algebra nal\nrule r: Call[count](DocOrder(?e)) => Call[count](?e) if at-most-one(?e)"
ARGUMENTS = {"query": "//book[@id]", "first": "1", "second": "2", "rules": RULE, "paths": [],
             "format": "plan", "queries": "1"}


def public(names: typing.Iterable[str]) -> set[str]:
    return {name for name in names if name[0] != "_" or name == "_repr_svg_"}


def members(node: ast.ClassDef) -> dict[str, ast.stmt]:
    return {getattr(m, "name", None) or m.target.id: m for m in node.body
            if isinstance(m, (ast.FunctionDef, ast.AnnAssign))}


def fits(value: object, hint: typing.Any) -> bool:
    origin, parts = typing.get_origin(hint), typing.get_args(hint)
    if origin is None:
        return isinstance(value, hint)
    if origin is typing.Literal:
        return value in parts
    if origin is list:
        return isinstance(value, list) and all(fits(one, parts[0]) for one in value)
    if origin is dict:
        return isinstance(value, dict) and all(fits(one, parts[1]) for one in value.values())
    if origin is tuple:
        return isinstance(value, tuple) and all(map(fits, value, parts))
    return any(fits(value, part) for part in parts)


class Stubs(unittest.TestCase):
    @classmethod
    def setUpClass(cls) -> None:
        folder = cls.enterClassContext(tempfile.TemporaryDirectory())
        result = xqopt.optimize("//book[@id]").analyze(context=DOCUMENT)
        samples = [xqopt.Workbench(), result, result.plan, result.plan.root, result.stages,
                   result.stages[1], result.verify(context=DOCUMENT), xqopt.compare("1"),
                   xqopt.check(RULE, instances=5), xqopt.mutate(RULE, instances=5),
                   xqopt.prove(RULE, check=False), xqopt.explore("1"), xqopt.bench("1", runs=1),
                   xqopt.rule_graph(rules=RULE),
                   xqopt.equiv("1", "2"), xqopt.test("plans/core"), xqopt.fuzz(pairs=10),
                   xqopt.shred(DOCUMENT, output=folder + "/")]
        try:
            xqopt.optimize("$x")
        except xqopt.Error as error:
            samples.append(error)
        cls.samples = {type(sample).__name__: sample for sample in samples}

    def test_the_module_has_the_names_of_the_stubs(self) -> None:
        functions = {node.targets[0].id for node in STUBS.body if isinstance(node, ast.Assign)}
        declared = functions | set(CLASSES) | {"Table", "Report", "TableReport"}
        self.assertEqual(public(vars(xqopt)), declared)
        self.assertEqual(set(self.samples), {name for name in CLASSES if members(CLASSES[name])})

    def test_each_class_has_the_members_and_types_of_its_stub(self) -> None:
        for name, sample in self.samples.items():
            declared = members(CLASSES[name])
            own = public([*vars(type(sample)), *getattr(sample, "__dict__", ())])
            self.assertEqual(own - {"text"}, public(declared) - {"text"}, name)
            for member, node in declared.items():
                if isinstance(node, ast.AnnAssign) or node.decorator_list:
                    text = ast.unparse(getattr(node, "annotation", None) or node.returns)
                    hint = eval(text, {**vars(xqopt), "Literal": typing.Literal})
                    self.assertTrue(fits(getattr(sample, member), hint), f"{name}.{member}")

    def test_each_method_takes_the_keywords_of_its_stub(self) -> None:
        for name, sample in self.samples.items():
            for member, node in members(CLASSES[name]).items():
                if not isinstance(node, ast.FunctionDef) or not node.args.kwonlyargs:
                    continue
                method = type(sample) if member == "__init__" else getattr(sample, member)
                given = {one.arg: ARGUMENTS[one.arg] for one in node.args.args[1:]}
                with self.assertRaises(TypeError) as caught:
                    method(**given, unheard_of=1)
                taken = str(caught.exception).partition("there are: ")[2].split(", ")
                self.assertCountEqual(taken, [one.arg for one in node.args.kwonlyargs], member)

    def test_the_notebook_passes_a_strict_type_check(self) -> None:
        cells = json.loads(Path("examples/workbench.ipynb").read_text())["cells"]
        code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
        command = [sys.executable, "-m", "mypy", "--strict", f"--cache-dir={PACKAGE.parent}/.mypy"]
        run = subprocess.run([*command, "-c", code], capture_output=True, text=True,
                             env={**os.environ, "PYTHONPATH": "", "MYPYPATH": "tools/python"})
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)


if __name__ == "__main__":
    unittest.main()
