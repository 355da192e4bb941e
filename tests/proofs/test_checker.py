"""The checker on its own: as a file, and each of its bounds against enumeration."""

import ast
import json
import math
import random
import shutil
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import aoi_dit
from aoi_dit import check_proof as checker
from aoi_dit._proofs.equations import solve
from aoi_dit._proofs.probes import cheapest
from tests import reference
from tests.proofs.cases import compare_with_truth, forgeries

SOURCE = Path(checker.__file__).read_text(encoding="utf-8")


def problem_of(weights, lengths, **fields):
    defaults = {"goal": "age", "radix": 2, "overhead": 0}
    return checker.read_problem(
        defaults | {"weights": weights, "lengths": lengths} | fields
    )


def test_it_is_short_and_needs_neither_packages_nor_floats():
    lines = SOURCE.splitlines()
    parts = [number for number, line in enumerate(lines) if line.startswith("# ---- Part")]
    assert len(lines) <= 500
    assert parts[1] - parts[0] < 150
    for node in ast.walk(ast.parse(SOURCE)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            module = getattr(node, "module", node.names[0].name)
            assert module.split(".")[0] in sys.stdlib_module_names
        assert not isinstance(getattr(node, "value", None), float)
        assert getattr(node, "id", None) != "float"


def test_a_copy_runs_with_no_package_in_sight(tmp_path):
    def run(text):
        (tmp_path / "proof.json").write_text(text)
        command = [sys.executable, "-I", "-S", "check_proof.py", "proof.json"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    shutil.copy(checker.__file__, tmp_path)
    proof = aoi_dit.prove([40, 24, 20, 16], [2, 2, 2, 2])
    valid, forged = run(proof.to_json()), run(proof.to_json().replace("5/2", "251/100"))
    assert (valid.returncode, valid.stdout) == (0, f"{proof}\n")
    assert (forged.returncode, forged.stdout) == (1, "")
    assert forged.stderr == "Not proved: step 1: its line is too low for the bound.\n"


def test_a_floor_is_true_at_any_depth_and_exact_when_deep(rng):
    for _ in range(400):
        size, radix = int(rng.integers(1, 6)), int(rng.choice([2, 2, 3, 4]))
        weights = (rng.integers(1, 9, size) ** 3).tolist()
        problem = problem_of(weights, [3] * size, radix=radix)
        lows = rng.choice([1, 1, 1, 2, 4], size).tolist()
        limits = list(
            zip(lows, rng.choice([1, 2, 3, 99, 99, 99], size).tolist(), strict=True)
        )
        slope = Fraction(int(rng.integers(-14, 20)), 2)
        codes = reference.all_lengths(size, radix, 6)
        codes = codes[((codes >= lows) & (codes <= np.array(limits)[:, 1])).all(axis=1)]
        levels = (codes * (2 * codes + int(2 * slope))) @ weights
        truth = Fraction(int(levels.min()), 2 * sum(weights)) if len(codes) else None

        def cost(time, slope=slope):
            return time * (time + slope)

        assert checker.least(problem, cost, limits, 8) == truth
        found, _ = cheapest(problem, cost, limits, 1)
        assert (found and found.mean_of(cost)) == truth
        for depth in range(max(1, math.ceil(-slope / 2)), 6):
            floor = checker.least(problem, cost, limits, depth)
            assert truth is None or floor <= truth


def test_a_split_leaves_out_only_codes_that_are_out_of_order(rng):
    codes = reference.all_lengths(5)
    for _ in range(100):
        weights = rng.integers(1, 4, 5)
        problem = problem_of(weights.tolist(), [3] * 5)
        split = checker.Split(int(rng.integers(5)), int(rng.integers(1, 4)))
        for spreads in False, True:
            halves = np.array(checker.halves(problem, problem.everything, split, spreads))
            inside = (codes[:, None] >= halves[..., 0]) & (codes[:, None] <= halves[..., 1])
            is_sorted = np.ones(len(codes), dtype=bool)
            for x, y in zip(*np.triu_indices(5, 1), strict=True):
                if spreads or weights[x] == weights[y]:
                    first, second = (x, y) if weights[x] >= weights[y] else (y, x)
                    is_sorted &= codes[:, first] <= codes[:, second]
            assert (inside.all(axis=2).sum(axis=1)[is_sorted] == 1).all()


@pytest.mark.parametrize(
    "link",
    [
        {},
        {"overhead": 2},
        {"loss": "1/5"},
        {"goal": "age with arrivals", "arrival_rate": 2},
    ],
)
def test_a_split_spreads_only_where_an_exchange_of_words_gains(link):
    def age(lengths):
        problem = problem_of([500, 499, 1], lengths, **link)
        return checker.age(problem, *checker.moments(problem))

    harmless = 0
    for tail in range(40, 400, 3):
        for length in range(1, 6):
            inverted, exchanged = [length + 1, 1, tail], [1, length + 1, tail]
            problem = problem_of([500, 499, 1], inverted, **link)
            if age(inverted) <= age(exchanged):
                harmless += 1
                assert length < checker.shortest_spreading_split(problem, age(inverted))
    assert harmless


def test_the_length_from_which_splits_spread_is_that_of_the_lemma():
    problem = problem_of([2, 1, 1], [2, 2, 2], overhead=1)  # The least mean is 5/2.
    # The bound 8 gives J = 2·8.5 - 4·2.5 = 7, and j + 2 + 2h > J from j = 4.
    assert checker.shortest_spreading_split(problem, Fraction(8)) == 4
    assert checker.shortest_spreading_split(problem, Fraction(799, 100)) == 3


def test_the_equations_are_solved_exactly(rng):
    for size in range(1, 7):
        matrix = rng.permutation(np.triu(rng.integers(1, 9, (size, size))))
        right = rng.integers(-9, 9, size)
        rows = np.column_stack([matrix, right]).tolist()
        assert (matrix @ np.array(solve(rows)) == right).all()


def test_whatever_loads_after_random_edits_is_true():
    loaded = 0
    for file in forgeries(random.Random(1), proofs=27, each=40):
        with suppress(aoi_dit.AoIError):
            compare_with_truth(aoi_dit.Proof.from_json(json.dumps(file)), tight=False)
            loaded += 1
    assert loaded
