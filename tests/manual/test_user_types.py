"""What a user's type checker makes of the package."""

from pathlib import Path

from mypy import api

# With --strict, an "ignore" that is not needed is an error too.
SCRIPT = """
from collections import Counter
from typing import assert_type

import dit  # type: ignore[import-untyped]
import numpy as np

import aoi_dit
from aoi_dit import AgeCode, ContextCode, DelayCode, GroupedDesign

d = dit.Distribution([0.5, 0.5])
grouped = aoi_dit.GroupedSource([1, 1], [1, 2**70])
chain = aoi_dit.MarkovSource([[9, 1], [1, 9]])

code = aoi_dit.optimal_age_code(d)
assert_type(code, AgeCode)
assert_type(aoi_dit.optimal_age_code([2, 1, 1], transmit={0, 1}), AgeCode)
assert_type(aoi_dit.optimal_age_code(np.ones(3), transmit=0.5), AgeCode)
assert_type(aoi_dit.optimal_age_code(Counter("aab"), method="shannon"), AgeCode)
assert_type(aoi_dit.optimal_age_code(grouped), GroupedDesign)
assert_type(aoi_dit.optimal_waiting_code({"a": 0.5, "b": 0.5}), AgeCode)
assert_type(aoi_dit.optimal_waiting_code(grouped), GroupedDesign)
assert_type(aoi_dit.optimal_delay_code(d, 0.1), DelayCode)
assert_type(aoi_dit.optimal_delay_code(grouped, 0.01).delay, float)
assert_type(aoi_dit.optimal_age_code(grouped).age, float)
assert_type(code.relaxed.age, float)
assert_type(code.min_interval, int)
assert_type(code.redundancy(), float)
assert_type(code.pack(np.array([0, 1])), bytes)
assert_type(aoi_dit.average_age(d, dit.coding.huffman(d), rvs=[0]), float)
assert_type(aoi_dit.average_age({"a": 1, "b": 1}, {"a": "0", "b": "1"}), float)
assert_type(aoi_dit.average_age(grouped, aoi_dit.optimal_age_code(grouped)), float)
assert_type(aoi_dit.simulate_age([1, 1], [1, 1], 100, seed=1).age, float)

contexts = aoi_dit.optimal_context_code(chain, penalty=lambda age: age > 3)
assert_type(contexts, ContextCode)
assert_type(contexts.sender().send(0), str)
assert_type(aoi_dit.average_age(chain, contexts), float)
assert_type(aoi_dit.replay_age("abab", aoi_dit.fit_context_code("abab")).age, float)

class Counts:
    def predict(self, gap: int) -> list[float]: return [1, 1]
    def update(self, value: str, gap: int) -> None: ...

adaptive = aoi_dit.AdaptiveCode(Counts, "ab", design=aoi_dit.shannon_code)
assert_type(adaptive.sender().send("a", 1), str)
assert_type(aoi_dit.replay_age("abab", adaptive).duty, float)
ContextCode.from_codebooks(lambda value, length: [1, 1], "ab")

code.agee  # type: ignore[attr-defined]
code.delay  # type: ignore[attr-defined]
code.lower_bound = 0  # type: ignore[misc]
aoi_dit.optimal_age_code([1, 1], method="huffman")  # type: ignore[call-overload]
aoi_dit.optimal_age_code(3)  # type: ignore[call-overload]
aoi_dit.shannon_code(grouped)  # type: ignore[arg-type]
aoi_dit.optimal_norm_code(chain, 1)  # type: ignore[call-overload]
pairs = dit.example_dists.Xor()
assert_type(aoi_dit.optimal_norm_code(pairs, 2), aoi_dit.PrefixCode)
assert_type(aoi_dit.optimal_norm_code(pairs, 2, crvs=[0]), aoi_dit.ConditionalCode)
assert_type(aoi_dit.optimal_age_code(pairs, crvs=["Y"]), aoi_dit.ConditionalCode)
assert_type(aoi_dit.optimal_delay_code(pairs, 0.1, crvs=0)[0], aoi_dit.PrefixCode)
aoi_dit.average_age([1, 1], 2)  # type: ignore[arg-type]
"""


def test_a_users_script_checks(tmp_path, monkeypatch):
    script = tmp_path / "script.py"
    script.write_text(SCRIPT)
    monkeypatch.setenv("MYPYPATH", str(Path(__file__).parents[2]))
    # As for an installed package, errors inside it are not the user's.
    options = ["--strict", "--follow-imports=silent", "--config-file="]
    report, errors, status = api.run([*options, f"--cache-dir={tmp_path}", str(script)])
    assert status == 0, report + errors
