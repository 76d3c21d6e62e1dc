from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Literal, TypeAlias

from ._results import Report as Report, Table as Table, TableReport as TableReport

__version__: str

_Text: TypeAlias = str | PathLike[str]
_Texts: TypeAlias = _Text | Iterable[_Text]
_Query: TypeAlias = _Text | Plan
_RuleSets: TypeAlias = _Text | Iterable[_Texts]

class Error(Exception):
    code: str | None
    message: str
    file: str | None
    line: int | None
    column: int | None

class LimitError(Error): ...
class InputWarning(UserWarning): ...

class Term:
    @property
    def kind(self) -> Literal["operator", "word", "variable", "string", "number"]: ...
    @property
    def name(self) -> str: ...
    @property
    def sort(self) -> str: ...
    @property
    def statics(self) -> list[Term]: ...
    @property
    def dependents(self) -> list[Term]: ...
    @property
    def inputs(self) -> list[Term]: ...
    @property
    def columns(self) -> list[str]: ...
    @property
    def free_variables(self) -> list[str]: ...
    @property
    def place(self) -> tuple[str, int, int] | None: ...
    def operands(self, parameter: str) -> list[Term]: ...
    def walk(self) -> list[Term]: ...

class Plan:
    @property
    def algebra(self) -> str: ...
    @property
    def text(self) -> str: ...
    @property
    def root(self) -> Term: ...
    def run(
        self, *, context: _Text | bytes | None = ..., variables: Mapping[str, object] | None = ...,
        dtd: bool = ..., engine: str | None = ..., as_emitted: bool = ..., reference: bool = ...,
    ) -> str: ...
    def items(
        self, *, context: _Text | bytes | None = ..., variables: Mapping[str, object] | None = ...,
        dtd: bool = ...,
    ) -> Table: ...
    def emit(
        self, format: str, *, dialect: str = ..., context: _Text | bytes | None = ...,
        variables: Mapping[str, object] | None = ..., dtd: bool = ...,
    ) -> str: ...
    def render(self, format: str = ...) -> bytes: ...
    def same_as(self, other: Plan) -> bool: ...
    def _repr_svg_(self) -> str | None: ...

class Stage:
    @property
    def title(self) -> str: ...
    @property
    def plan(self) -> Plan: ...
    @property
    def rules(self) -> dict[str, int]: ...
    def _repr_svg_(self) -> str | None: ...

class Stages(list[Stage]):
    def _repr_svg_(self) -> str | None: ...

class Optimization:
    @property
    def plan(self) -> Plan: ...
    @property
    def stages(self) -> Stages: ...
    @property
    def steps(self) -> Stages: ...
    @property
    def firings(self) -> Table: ...
    @property
    def reached_fixpoint(self) -> bool: ...
    @property
    def statistics(self) -> Table: ...
    @property
    def stage_runs(self) -> Table: ...
    @property
    def operator_runs(self) -> Table: ...
    def why_not(self, rule: str) -> str: ...
    def analyze(
        self, *, context: _Text | bytes | None = ..., variables: Mapping[str, object] | None = ...,
        dtd: bool = ..., time_limit: float = ...,
    ) -> Optimization: ...
    def verify(
        self, *, context: _Text | bytes | None = ..., variables: Mapping[str, object] | None = ...,
        dtd: bool = ..., engine: str | None = ..., as_emitted: bool = ..., reference: bool = ...,
        save_case: _Text | None = ...,
    ) -> Verification: ...
    def emit(
        self, format: str, *, steps: bool = ..., dialect: str = ...,
        context: _Text | bytes | None = ..., variables: Mapping[str, object] | None = ...,
        dtd: bool = ...,
    ) -> str: ...
    def render(self, format: str = ..., *, steps: bool = ...) -> bytes: ...
    def join_graph(self, format: str = ...) -> bytes: ...
    def page(self) -> str: ...
    def _repr_svg_(self) -> str | None: ...

class Verification(Report):
    ok: bool
    rule: str | None
    firing: int | None
    difference: str
    input: str | None

class Comparison(TableReport):
    optimizations: dict[str, Optimization]
    def render(self, format: str = ...) -> bytes: ...
    def emit(self, format: str) -> str: ...
    def page(self) -> str: ...

class Exploration(TableReport):
    ok: bool
    stop: str
    def optimization(self, rank: int = ...) -> Optimization: ...
    def emit(self, format: str) -> str: ...
    def render(self, format: str = ...) -> bytes: ...
    def plot(self) -> str: ...
    def page(self) -> str: ...

class Benchmark(TableReport):
    ok: bool
    means: Table
    rules: Table
    growth: Table
    def emit(self, format: str) -> str: ...
    def files(self) -> dict[str, str]: ...
    def page(self) -> str: ...

class RuleGraph(TableReport):
    cycles: list[list[str]]
    def render(self, format: str = ...) -> bytes: ...

class CheckReport(TableReport):
    ok: bool
    cycles: list[list[str]]
    warnings: Table

class MutationReport(TableReport):
    percent_refuted: int

class ProveReport(TableReport):
    ok: bool

class EquivReport(Report):
    differ: bool
    difference: str
    example: Table
    same_up_to_renaming: bool
    inputs: int
    with_result: int
    not_covered: list[str]

class TestReport(TableReport):
    ok: bool
    never_fired: list[str]
    without_near_miss: list[str]
    junit: str

class FuzzReport(Report):
    ok: bool
    failures: Table
    algebras: list[str]
    pairs: int
    with_result: int
    with_items: int
    firings: int
    exported: str

class ShredReport(Report):
    nodes: int
    classes: int
    documents_loaded: int
    documents_unchanged: int

class Workbench:
    def __init__(self, *, max_memory: int | None = ...) -> None: ...
    def optimize(
        self, query: _Query, *, algebra: str | None = ..., rules: _Texts | None = ...,
        disable: _Texts | None = ..., strict: bool = ..., canonical: bool = ...,
        context: _Text | bytes | None = ...,
        variables: Mapping[str, object] | None = ..., dtd: bool = ..., guides: _Texts | None = ...,
        stop_after: int | None = ..., max_firings: int | None = ...,
        max_plan_size: int | None = ..., time_rules: bool = ...,
    ) -> Optimization: ...
    def translate(
        self, query: _Query, *, algebra: str | None = ..., rules: _Texts | None = ...,
        disable: _Texts | None = ..., strict: bool = ..., canonical: bool = ...,
    ) -> Plan: ...
    def run(
        self, query: _Query, *, algebra: str | None = ..., rules: _Texts | None = ...,
        disable: _Texts | None = ..., strict: bool = ..., canonical: bool = ...,
        context: _Text | bytes | None = ...,
        variables: Mapping[str, object] | None = ..., dtd: bool = ..., guides: _Texts | None = ...,
        stop_after: int | None = ..., max_firings: int | None = ...,
        max_plan_size: int | None = ..., time_rules: bool = ..., engine: str | None = ...,
        as_emitted: bool = ..., reference: bool = ...,
    ) -> str: ...
    def compare(
        self, query: _Query, *others: _Query,
        algebra: str | None = ..., rules: _Texts | None = ...,
        disable: _Texts | None = ..., strict: bool = ..., canonical: bool = ...,
        context: _Text | bytes | None = ...,
        variables: Mapping[str, object] | None = ..., dtd: bool = ..., guides: _Texts | None = ...,
        stop_after: int | None = ..., max_firings: int | None = ...,
        max_plan_size: int | None = ..., time_rules: bool = ..., algebras: _Texts | None = ...,
        against: _RuleSets | None = ..., analyze: bool = ..., time_limit: float = ...,
    ) -> Comparison: ...
    def explore(
        self, query: _Query, *, algebra: str | None = ..., rules: _Texts | None = ...,
        disable: _Texts | None = ..., strict: bool = ..., canonical: bool = ...,
        context: _Text | bytes | None = ...,
        variables: Mapping[str, object] | None = ..., dtd: bool = ..., guides: _Texts | None = ...,
        stop_after: int | None = ..., max_firings: int | None = ...,
        max_plan_size: int | None = ..., time_rules: bool = ..., max_plans: int = ...,
        max_moves: int | None = ..., time_limit: float = ..., leave_out: bool = ...,
        measure: int = ...,
    ) -> Exploration: ...
    def bench(
        self, queries: _Query | Iterable[_Query], *,
        algebra: str | None = ..., rules: _Texts | None = ...,
        disable: _Texts | None = ..., strict: bool = ..., canonical: bool = ...,
        context: _Text | bytes | None = ...,
        variables: Mapping[str, object] | None = ..., dtd: bool = ..., guides: _Texts | None = ...,
        stop_after: int | None = ..., max_firings: int | None = ...,
        max_plan_size: int | None = ..., time_rules: bool = ..., documents: _Texts | None = ...,
        against: _RuleSets | None = ..., ablation: bool = ..., only: _Texts | None = ...,
        runs: int = ..., time_limit: float = ...,
    ) -> Benchmark: ...
    def check(
        self, rules: _Texts, *, algebra: str | None = ..., strict: bool = ...,
        only: _Texts | None = ..., instances: int | None = ..., seed: int = ..., jobs: int = ...,
        warnings: bool = ...,
    ) -> CheckReport: ...
    def mutate(
        self, rules: _Texts, *, algebra: str | None = ..., strict: bool = ...,
        only: _Texts | None = ..., instances: int | None = ..., seed: int = ..., jobs: int = ...,
    ) -> MutationReport: ...
    def prove(
        self, rules: _Texts, *, algebra: str | None = ..., strict: bool = ...,
        only: _Texts | None = ..., check: bool = ..., explain: bool = ..., time_limit: float = ...,
        seed: int = ..., jobs: int = ...,
    ) -> ProveReport: ...
    def equiv(
        self, first: _Query, second: _Query, *, algebra: str | None = ...,
        rules: _Texts | None = ..., disable: _Texts | None = ..., strict: bool = ...,
        canonical: bool = ...,
        context: _Text | bytes | None = ..., variables: Mapping[str, object] | None = ...,
        dtd: bool = ..., documents: int | None = ..., seed: int = ...,
    ) -> EquivReport: ...
    def test(
        self, paths: _Texts, *, only: str = ..., update: bool = ..., strict: bool = ...,
    ) -> TestReport: ...
    def fuzz(
        self, *, algebra: str | None = ..., rules: _Texts | None = ...,
        disable: _Texts | None = ..., strict: bool = ..., canonical: bool = ...,
        seed: int = ..., jobs: int = ...,
        algebras: _Texts | None = ..., pairs: int | None = ..., max_failures: int | None = ...,
        save_case: _Text | None = ..., export: bool = ...,
    ) -> FuzzReport: ...
    def shred(
        self, paths: _Texts, *, output: _Text | None = ..., engine: str | None = ...,
        shards: _Texts | None = ..., dtd: bool = ...,
    ) -> ShredReport: ...
    def rules(
        self, *, algebra: str | None = ..., rules: _Texts | None = ...,
        disable: _Texts | None = ..., strict: bool = ..., canonical: bool = ...,
    ) -> Table: ...
    def rule_graph(
        self, *, algebra: str | None = ..., rules: _Texts | None = ...,
        disable: _Texts | None = ..., strict: bool = ..., canonical: bool = ...,
        only: _Texts | None = ...,
    ) -> RuleGraph: ...
    def vocabulary(
        self, *, algebra: str | None = ..., rules: _Texts | None = ...,
        disable: _Texts | None = ..., strict: bool = ..., canonical: bool = ...,
    ) -> Table: ...
    def algebras(self) -> Table: ...
    def operators(
        self, *, algebra: str | None = ..., rules: _Texts | None = ...,
        disable: _Texts | None = ..., strict: bool = ..., canonical: bool = ...,
    ) -> Table: ...

_own: Workbench
optimize = _own.optimize
translate = _own.translate
run = _own.run
compare = _own.compare
explore = _own.explore
bench = _own.bench
check = _own.check
mutate = _own.mutate
prove = _own.prove
equiv = _own.equiv
test = _own.test
fuzz = _own.fuzz
shred = _own.shred
rules = _own.rules
rule_graph = _own.rule_graph
vocabulary = _own.vocabulary
algebras = _own.algebras
operators = _own.operators
