"""A tracking code's two ends, driven by hand through what `replay_error` never does."""

import numpy as np


def shown_errors(code, readings, lost, upset=None, at=None):
    """Return the errors from the first arrival on. At one word an end may be `upset`."""
    ends = {"sender": code.sender(), "receiver": code.receiver()}
    shown = []
    for count, reading in enumerate(readings[:: code.period].tolist()):
        if count == at and upset in ends:
            ends[upset].reset()
        word = ends["sender"].send(reading)
        if count == at and upset == "twice":
            ends["receiver"].receive(word)
        shown += ends["receiver"].receive(None if lost[count] else word)
    return np.array(shown[: len(readings) - code.lag]) - readings[code.lag :]


def restarted(code, readings, upset, at):
    lost = np.random.default_rng(0).random(len(readings)) < code.loss
    return shown_errors(code, readings, lost, upset, at)
