import doctest
import inspect
from functools import cached_property

import pytest

import aoi_dit

MODULES = (aoi_dit, aoi_dit.plots, aoi_dit.example_dists)
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in MODULES
    for name in module.__all__
    if callable(getattr(module, name))
}


def members():
    """Return the methods and properties that our public classes get from our code."""
    found = {}
    for path, value in PUBLIC.items():
        for base in getattr(value, "__mro__", ()):
            if base.__module__.startswith("aoi_dit"):
                for name in (name for name in vars(base) if name[0] != "_"):
                    member = getattr(base, name)
                    if callable(member) or isinstance(member, property | cached_property):
                        found.setdefault(member, f"{path}.{name}")
    return {path: member for member, path in found.items()}


MEMBERS = members()
# pytest collects a docstring only from the module that its class claims to be in.
IN_CLASSES = {path: v for path, v in PUBLIC.items() if inspect.isclass(v)} | MEMBERS


def test_every_public_docstring_has_an_example():
    documented = PUBLIC | MEMBERS
    assert [
        path for path, item in documented.items() if ">>>" not in inspect.getdoc(item)
    ] == []


@pytest.mark.parametrize("path", IN_CLASSES)
def test_the_examples_of_classes_run(path):
    examples = doctest.DocTestParser().get_doctest(
        inspect.getdoc(IN_CLASSES[path]), {}, path, None, None
    )
    runner = doctest.DocTestRunner(
        optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
    )
    assert runner.run(examples).failed == 0


def test_every_operation_links_to_its_theorem():
    ours = [
        function
        for function in aoi_dit.operations().values()
        if function in PUBLIC.values()
    ]
    assert [function for function in ours if ":prf:ref:" not in function.__doc__] == []


def test_nothing_else_is_public():
    names = {name for name in vars(aoi_dit) if name[0] != "_"}
    assert names == {*aoi_dit.__all__, "accessor", "check_proof"}
