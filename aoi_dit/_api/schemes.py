"""From an evaluator's arguments to the update scheme that they describe.

A scheme can always be simulated. Its exact `figures` need a formula, and a mix of options
that has none is refused here, by name.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from aoi_dit._api.adaptive import AdaptiveCode
from aoi_dit._base.errors import AoIError
from aoi_dit._base.types import (
    CodeLike,
    DistLike,
    Floats,
    Ints,
    Outcome,
    Transmit,
    Variables,
)
from aoi_dit._chains.laws import Independent
from aoi_dit._codes.contexts.code import ContextCode
from aoi_dit._codes.designed import GroupedDesign
from aoi_dit._codes.grouped_source import GroupedSource
from aoi_dit._codes.markov_source import MarkovSource, as_chain
from aoi_dit._inputs import options
from aoi_dit._inputs.code import agreed_radix, whole_durations
from aoi_dit._inputs.coded import match_code
from aoi_dit._inputs.conditional import own_variables
from aoi_dit._inputs.dist import read_source
from aoi_dit._inputs.variables import names_any
from aoi_dit._model.link import Link
from aoi_dit._model.source import Source
from aoi_dit._model.space import match_cells
from aoi_dit._model.traffic import CodedSource
from aoi_dit._objectives.codebook import IndependentCycles, cycles_with_loss
from aoi_dit._objectives.cycles import Cycles, cycles_of_tables
from aoi_dit._simulation.deliveries import Deliveries
from aoi_dit._simulation.independent import send_independent
from aoi_dit._simulation.senders import ContextSender, codebook_sender, send_path

IndependentSource: TypeAlias = DistLike | GroupedSource
AnySource: TypeAlias = IndependentSource | MarkovSource
AnyCode: TypeAlias = CodeLike | GroupedDesign | Mapping[Outcome, CodeLike]


def refuse_with(subject: str, **given: object) -> None:
    """Refuse the first of these options that is in use."""
    for name, is_given in given.items():
        if is_given:
            raise AoIError(
                f"{subject} can't be combined with {name}: no formula is derived for "
                "the two together. simulate_age can estimate the age."
            )


@dataclass(frozen=True)
class OneCodebook:
    """With a `chain`, `coded` is about its stationary law."""

    coded: CodedSource
    chain: MarkovSource | None
    link: Link

    @property
    def skips(self) -> bool:
        return self.coded.traffic.theta is not None

    def figures(self) -> IndependentCycles | Cycles:
        link = self.link
        interval = self.coded.min_interval
        underived = {"erasure": link.erasure, "arrival_rate": link.arrival_rate}
        if self.chain is not None:
            refuse_with("A MarkovSource", transmit=self.skips, **underived)
            lengths = whole_durations(self.coded.durations - link.overhead)
            return cycles_with_loss(self.chain._laws, lengths, link, int(interval))
        if link.arrival_rate is not None:
            refuse_with("arrival_rate", erasure=link.erasure, min_interval=interval != 1)
        if interval != 1:
            refuse_with(f"min_interval={interval:g}", transmit=self.skips, **underived)
        return IndependentCycles(self.coded, link)

    def run(self, steps: int, rng: np.random.Generator) -> Deliveries:
        if self.chain is None:
            return send_independent(self.coded, self.link, steps, rng)
        sender = codebook_sender(self.coded, self.link, rng)
        return send_path(sender, self.chain._path, steps, rng)


@dataclass(frozen=True)
class WithContexts:
    """With a `chain`, `source` is its stationary law."""

    code: ContextCode
    source: Source
    chain: MarkovSource | None
    link: Link

    skips = False

    def figures(self) -> Cycles:
        refuse_with("A ContextCode", erasure=self.link.erasure)
        laws = Independent(self.source.p) if self.chain is None else self.chain._laws
        return cycles_of_tables(
            laws,
            self.code._shared,
            self.link,
            index=self._places(),
            name=self.source.name,
        )

    def run(self, steps: int, rng: np.random.Generator) -> Deliveries:
        outcomes = self.source.outcomes()
        sender = ContextSender(self.code, outcomes, self._places(), self.link, rng)
        return send_path(sender, partial(draw, self.source.p, self.chain), steps, rng)

    def _places(self) -> Ints:
        """Return each source value's place among the code's outcomes, or -1."""
        code = self.code
        return match_cells(self.source.space, self.source.cells, code._space, code._cells)


def draw(
    p: Floats,
    chain: MarkovSource | None,
    size: int,
    rng: np.random.Generator,
    after: int | None = None,
) -> Ints:
    return rng.choice(len(p), size, p=p) if chain is None else chain._path(size, rng, after)


def read_scheme(
    dist: object,
    rvs: Variables,
    crvs: Variables,
    code: object,
    radix: object,
    link: Link,
    *,
    transmit: Transmit = None,
    min_interval: object = None,
    skipping: bool = True,
) -> OneCodebook | WithContexts:
    """Pass `skipping` if the caller has the option ``transmit``."""
    if isinstance(code, AdaptiveCode):
        raise AoIError(
            "No formula gives the age of an AdaptiveCode. Measure it with simulate_age or "
            "replay_age. A rule about the last word alone has one: see "
            "ContextCode.from_codebooks."
        )
    has_contexts = isinstance(code, ContextCode)
    rvs, crvs = own_variables(dist, code, rvs, crvs)
    chain = None if names_any(crvs) else as_chain(dist, rvs)
    source = (
        chain._source if chain else read_source(dist, rvs, crvs, grouped=not has_contexts)
    )
    if isinstance(code, ContextCode):
        if source.side is not None:
            raise AoIError("A ContextCode makes no use of crvs. Name its variables in rvs.")
        check_for_contexts(link, transmit, min_interval)
        link = replace(link, radix=agreed_radix(code.radix, radix))
        return WithContexts(code, source, chain, link)

    coded = match_code(source, code, radix, link, transmit=transmit, skipping=skipping)
    if min_interval is not None:
        coded = replace(coded, min_interval=_read_interval(min_interval, coded))
    return OneCodebook(coded, chain, coded.link)


def _read_interval(min_interval: object, coded: CodedSource) -> float:
    if (coded.durations % 1).any():  # Real lengths have a real threshold.
        limit = options.MAX_INTERVAL
        return options.read_real("min_interval", min_interval, 0, limit, "[]")
    return options.read_min_interval(min_interval)


def refuse_loss(subject: str, link: Link) -> None:
    if link.loss:
        raise AoIError(
            f"{subject} can't be combined with loss: after one lost word the receiver "
            "reads the rest with the wrong codebooks. Use a tracking code from "
            "fit_tracking_code(samples, loss=...), or one codebook."
        )


def check_for_contexts(link: Link, transmit: Transmit, min_interval: object) -> None:
    """Refuse what has no meaning for a ContextCode, even in a simulation."""
    refuse_loss("A ContextCode", link)
    given = {
        "transmit": transmit is not None,
        "min_interval": options.read_interval_or(1, min_interval) != 1,
        "arrival_rate": link.arrival_rate is not None,
    }
    for name, is_given in given.items():
        if is_given:
            raise AoIError(
                f"A ContextCode can't be combined with {name}: its own tables say when it "
                "takes each sample."
            )
