"""For tests and benchmarks in which a search may fall short of a proof."""

import warnings
from contextlib import contextmanager

from aoi_dit import AoIWarning

OUR_BUG = "A lower bound came out above"


@contextmanager
def gaps_allowed():
    """Pass over the warning of a gap, but never that of a false bound."""
    with warnings.catch_warnings(action="ignore", category=AoIWarning):
        warnings.filterwarnings("error", OUR_BUG)
        yield
