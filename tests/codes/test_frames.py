"""to_frame has all of the table that a code prints."""

import dit
import numpy as np
import pytest

import aoi_dit

WEIGHTS = {f"v{rank}": rank for rank in range(1, 21)}
JOINT = dit.Distribution.from_ndarray(np.arange(1, 121).reshape(6, 20) / 7260)
RING = aoi_dit.MarkovSource(np.eye(4) + np.roll(np.eye(4), 1, axis=1))


@pytest.mark.parametrize(
    "make",
    [
        lambda: aoi_dit.optimal_age_code(WEIGHTS, transmit=0.5),
        lambda: aoi_dit.PrefixCode.from_lengths([5] * 20),
        lambda: aoi_dit.fit_age_code("abracadabra"),
        lambda: aoi_dit.optimal_delay_lengths(WEIGHTS, 0.1),
        lambda: aoi_dit.optimal_age_code(JOINT, crvs=[1]),
        lambda: aoi_dit.optimal_age_code(aoi_dit.GroupedSource([1, 1], [1, 3**2000])),
        lambda: aoi_dit.tracking_code(RING, distortion="hamming", budget=0),
    ],
)
def test_it_has_the_printed_columns_and_every_row(make):
    code = make()
    frame = code.to_frame()
    _title, header, *lines = repr(code).splitlines()
    assert header.split() == " ".join(frame.columns).split()
    hidden = int(lines.pop().split()[2]) if lines[-1].startswith("...") else 0
    assert len(frame) == len(lines) + hidden
    firsts = frame.iloc[: len(lines), 0].tolist()
    assert all(map(str.startswith, lines, map(repr, firsts)))
    frame.iloc[0] = frame.iloc[-1]  # It is the user's own.
    assert code.to_frame().iloc[: len(lines), 0].tolist() == firsts


def test_nothing_is_rounded_or_cut():
    outcomes = [2**70 + 1, None, 0.5, 2**60 + 1]
    code = aoi_dit.shannon_code(dict(zip(outcomes, [2**50, 2**20, 7, 1], strict=True)))
    frame = code.to_frame()
    assert dict(zip(frame.outcome, frame.codeword, strict=True)) == code.codebook
    assert frame.p[3] == 1 / (2**50 + 2**20 + 8)
    design = aoi_dit.optimal_age_code(aoi_dit.GroupedSource([1, 1], [1, 3**2000]))
    assert design.to_frame()["count"].sum() == 1 + 3**2000
    conditional = aoi_dit.optimal_age_code(JOINT, crvs=[1])
    books = conditional.to_frame().codewords.tolist()
    assert books == [conditional[y].codebook for y in conditional]
