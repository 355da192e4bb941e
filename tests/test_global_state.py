"""The library leaves the process as it found it, even when threads overlap."""

import ast
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

import aoi_dit
from aoi_dit._search.contexts.request import ContextRequest

# Saving and restoring is no cure, as two threads can restore in the wrong order. NumPy's
# `errstate` is safe, since each thread has its own.
GLOBAL_SETTERS = {
    "basicConfig",
    "catch_warnings",
    "filterwarnings",
    "option_context",
    "putenv",
    "rc_context",
    "resetwarnings",
    "seed",
    "set_int_max_str_digits",
    "set_option",
    "set_options",
    "set_printoptions",
    "setcontext",
    "seterr",
    "seterrcall",
    "setlocale",
    "setrecursionlimit",
    "simplefilter",
}


def test_no_module_calls_a_setter_of_global_state():
    found = [
        f"{path.name}:{node.lineno}"
        for path in Path(aoi_dit.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and ast.unparse(node.func).rpartition(".")[2] in GLOBAL_SETTERS
    ]
    assert found == []


def test_overlapping_designs_leave_the_warning_filters_alone(monkeypatch):
    first_is_in, second_is_in, first_is_done = Event(), Event(), Event()
    search = ContextRequest.search

    def first_in_first_out(request):
        if first_is_in.is_set():
            second_is_in.set()
            assert first_is_done.wait(60)
        else:
            first_is_in.set()
            assert second_is_in.wait(60)
        return search(request)

    def design():
        aoi_dit.tracking_code(aoi_dit.MarkovSource([[9, 1], [1, 9]]), budget=0)
        first_is_done.set()

    monkeypatch.setattr(ContextRequest, "search", first_in_first_out)
    before = list(warnings.filters)
    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(design)
        assert first_is_in.wait(60)
        pool.submit(design).result()
        first.result()
    assert warnings.filters == before
