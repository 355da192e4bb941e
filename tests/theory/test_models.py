"""The claims of the page that sets the models side by side."""

import re
from functools import partial
from pathlib import Path

import dit
import numpy as np
import pytest

import aoi_dit
from aoi_dit import optimal_age_code, optimal_context_code, optimal_waiting_code
from aoi_dit.example_dists import zipf

PAGE = Path(__file__).parents[2] / "docs" / "theory" / "models.rst"
SOURCE = zipf(2, 64)


def printed_gains(row):
    (line,) = re.findall(rf"^{re.escape(row)}  .*", PAGE.read_text("utf-8"), re.MULTILINE)
    return re.findall(r"\S+%", line)


def gain(design, source, **link):
    huffman = aoi_dit.compare_age_codes(source, **link).age["huffman"]
    return f"{1 - design(source, **link).age / huffman:z.1%}"


def copying(chance):
    """Return the law of a sample, for each value that it may copy."""
    return chance * np.eye(64) + (1 - chance) * SOURCE.pmf


def with_side_information(source, **link):
    joint = dit.Distribution.from_ndarray(source.pmf[:, None] * copying(0.9))
    return optimal_age_code(joint, crvs=[0], **link)


skipping = partial(aoi_dit.optimal_skipping_code, min_sent=0.9)
MODELS = {
    "One codebook": partial(gain, optimal_age_code, SOURCE),
    "Arrivals at the rate 1": partial(gain, optimal_age_code, SOURCE, arrival_rate=1),
    "A fifth of the words lost": partial(gain, optimal_age_code, SOURCE, loss=0.2),
    "Contexts, with no memory": partial(gain, optimal_context_code, SOURCE),
    "Waiting": partial(gain, optimal_waiting_code, SOURCE),
    "Skipping up to a tenth": partial(gain, skipping, SOURCE),
    "Side information, 0.9": partial(gain, with_side_information, SOURCE),
    **{
        f"Contexts on a chain, {stay}": partial(
            gain, optimal_context_code, aoi_dit.MarkovSource(copying(stay))
        )
        for stay in (0.9, 0.99)
    },
}
SOURCES = {
    "Uniform on 256": zipf(0, 256),
    "Zipf(1, 256)": zipf(1, 256),
    "Zipf(2, 256)": zipf(2, 256),
    "0.40, 0.24, 0.20, 0.16": [40, 24, 20, 16],
    "0.94, and :math:`2^{16}` rare": aoi_dit.GroupedSource([94, 6], [1, 2**16]),
    "0.999, and :math:`2^{1024}`": aoi_dit.GroupedSource([999, 1], [1, 2**1024]),
}


@pytest.mark.parametrize("row", MODELS)
def test_the_gain_of_each_model(row):
    assert printed_gains(row) == [MODELS[row](overhead=header) for header in (0, 8)]


@pytest.mark.parametrize("row", SOURCES)
def test_the_gains_on_each_source(row):
    assert printed_gains(row) == [
        gain(optimal_age_code, SOURCES[row]),
        gain(optimal_waiting_code, SOURCES[row]),
        gain(optimal_waiting_code, SOURCES[row], overhead=8),
    ]


def test_the_gain_in_a_queue():
    delays = aoi_dit.compare_delay_codes(SOURCE, 0.15).delay
    assert round(1 - delays["optimal"] / delays["huffman"], 2) == 0.01
