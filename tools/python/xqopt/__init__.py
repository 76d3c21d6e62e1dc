"""A workbench for rule-based XQuery optimizers.

    result = xqopt.optimize("for $b in //book return $b/title", algebra="tlc")
    result.plan.run(context="library.xml")

Each function here is the method of that name of a Workbench, of which each thread has its own.
"""

import importlib as _importlib
import threading as _threading
from typing import Any as _Any

from ._results import Report, Table, TableReport  # noqa: F401

_native: _Any = _importlib.import_module("xqopt._native")
_of_thread = _threading.local()


def _with_own_workbench(name: str) -> _Any:
    def function(*arguments: _Any, **keywords: _Any) -> _Any:
        if not hasattr(_of_thread, "workbench"):
            _of_thread.workbench = _native.Workbench()
        return getattr(_of_thread.workbench, name)(*arguments, **keywords)

    function.__name__ = function.__qualname__ = name
    function.__doc__ = getattr(_native.Workbench, name).__doc__
    return function


globals().update({name: value for name, value in vars(_native).items() if name[0] != "_"})
globals().update(
    {name: _with_own_workbench(name) for name in vars(_native.Workbench) if name[0] != "_"}
)
__version__ = _native.__version__
