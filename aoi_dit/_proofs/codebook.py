"""A proof about one codebook, or about one for each value of the side information."""

from contextlib import suppress
from fractions import Fraction

import numpy as np

from aoi_dit import check_proof as checker
from aoi_dit._base.errors import AoIError
from aoi_dit._inputs.exact import exact, in_proportion
from aoi_dit._model.traffic import CodedSource, Traffic
from aoi_dit._proofs.age import AgeSearch, own_slope
from aoi_dit._proofs.delay import DelaySearch
from aoi_dit._proofs.proof import Proof, checked
from aoi_dit._proofs.search import ProofSearch, first_depth
from aoi_dit._proofs.text import Fields, as_read, write_proof
from aoi_dit._proofs.waiting import WaitingSearch
from aoi_dit.check_proof import Probe, Step

_SEARCHES: dict[str, type[ProofSearch]] = {
    "delay": DelaySearch,
    "age with waits": WaitingSearch,
}


def statement(
    goal: str, coded: CodedSource, given: np.ndarray, order: np.ndarray
) -> Fields:
    """Return the problem and the code. `order` puts the words in the code's own order."""
    link, traffic = coded.link, coded.traffic
    weights, share = _word_weights(traffic, in_proportion(given))
    options = {
        "max_length": link.max_length,
        "loss": exact(link.loss),
        "erasure": exact(link.erasure),
        "arrival_rate": link.arrival_rate and exact(link.arrival_rate) * share,
        "skip_words": int(traffic.has_skip_word),
        "min_interval": int(coded.min_interval) if goal == "age with waits" else None,
    }
    fields: Fields = {"goal": goal, "radix": link.radix, "overhead": link.overhead}
    fields |= {name: value for name, value in options.items() if value}
    fields["weights"] = [weights[word] for word in order.tolist()]
    fields["lengths"] = _whole_lengths(coded)[order].tolist()
    if side := traffic.source.side:
        fields["rows"] = side.rows.tolist()
    return fields


def _word_weights(traffic: Traffic, weights: list[int]) -> tuple[list[int], Fraction]:
    """Return the weights of the words, and the share of the samples that are sent."""
    if traffic.theta is None:
        return weights, Fraction(1)
    one, *chances = in_proportion([1, *traffic.theta.tolist()])
    sent = [weights[x] * chances[x] for x in traffic.sent.tolist()]
    total = sum(weights) * one
    skipped = [total - sum(sent)] if traffic.has_skip_word else []
    return sent + skipped, Fraction(sum(sent), total)


def _whole_lengths(coded: CodedSource) -> np.ndarray:
    lengths = coded.durations - coded.link.overhead
    is_whole = (lengths == np.floor(lengths)).all()
    if not is_whole or lengths.min() < 1 or lengths.max() > checker.DEEPEST:
        raise AoIError(
            f"A proof is about words of 1 to {checker.DEEPEST:,} whole digits. For real "
            "lengths, round them up, or prove the code from optimal_age_code."
        )
    return lengths.astype(np.int64)


def prove_codebook(fields: Fields, budget: int | None) -> Proof:
    def written(bound: Fraction, steps: list[Step]) -> str:
        return write_proof(fields | {"bound": bound, "steps": [s._asdict() for s in steps]})

    problem = checker.read_problem(as_read(fields))
    search_type = _SEARCHES.get(str(fields["goal"]), AgeSearch)
    if search_type is AgeSearch:
        # Most optimal codes need just the line at their own slope, and so no search.
        moments = checker.moments(problem)
        probe = Probe(own_slope(problem, *moments), first_depth(problem.lengths))
        with suppress(ValueError):
            return checked(written(checker.age(problem, *moments), [probe]))
    return checked(written(*search_type(problem).run(budget)))
