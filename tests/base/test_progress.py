import io
import os
import subprocess
import sys

import pytest

from aoi_dit._base import progress as module
from aoi_dit._base.progress import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def slow(monkeypatch):
    monkeypatch.setattr(module, "QUIET_SECONDS", 0)


def work(monkeypatch, stream, total=4):
    monkeypatch.setattr(sys, "stderr", stream)
    with progress("Outer", total) as outer:
        for _ in range(6):
            outer.update()
            with progress("Inner", 2) as inner:
                inner.update()


def test_quick_work_shows_nothing(monkeypatch):
    work(monkeypatch, screen := Terminal())
    assert screen.getvalue() == ""


@pytest.mark.parametrize(("total", "text"), [(4, "Outer:  25%"), (None, "Outer: step 1")])
def test_slow_work_shows_one_bar_and_wipes_it(monkeypatch, slow, total, text):
    work(monkeypatch, screen := Terminal(), total)
    shown = screen.getvalue()
    assert text in shown
    assert "Inner" not in shown
    assert shown.endswith(" \r")


def test_a_log_or_a_missing_stream_gets_nothing(monkeypatch, slow):
    work(monkeypatch, log := io.StringIO())
    assert log.getvalue() == ""
    log.close()
    work(monkeypatch, log)
    work(monkeypatch, None)


def test_inner_work_brings_up_the_outer_bar(monkeypatch, slow):
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    with progress("Outer", 2), progress("Inner") as inner:
        inner.update()
        assert "Outer:   0%" in screen.getvalue()


def test_an_interruption_leaves_the_next_bar_free(monkeypatch, slow):
    with pytest.raises(KeyboardInterrupt), progress("Stopped"):
        raise KeyboardInterrupt
    work(monkeypatch, screen := Terminal())
    assert "Outer" in screen.getvalue()


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="It needs a pseudo-terminal.")
def test_a_terminal_that_reports_no_size_gets_a_bar(monkeypatch, slow):
    screen, device = os.openpty()
    with open(device, "w") as stream:
        work(monkeypatch, stream)
        os.write(device, b".")  # So that the read below never waits.
        assert b"Outer:  25%" in os.read(screen, 9999)
    os.close(screen)


NOTEBOOK_WITHOUT_WIDGETS = """
import sys, types, warnings
from aoi_dit._base import progress
assert "tqdm" not in sys.modules
shell = types.SimpleNamespace(kernel=1, config={"IPKernelApp": 1})
sys.modules["IPython"] = types.SimpleNamespace(get_ipython=lambda: shell)
sys.modules["ipykernel.zmqshell"] = sys
sys.modules["ipywidgets"] = None
progress.QUIET_SECONDS = 0
warnings.simplefilter("always")
with progress.progress("Fitting", 2) as bar:
    bar.update()
"""


def test_a_notebook_without_widgets_gets_a_text_bar_and_no_warning():
    command = [sys.executable, "-c", NOTEBOOK_WITHOUT_WIDGETS]
    shown = subprocess.run(command, capture_output=True, check=True).stderr
    assert b"Fitting:  50%" in shown
    assert b"Warning" not in shown


@pytest.mark.parametrize(("setting", "bars"), [("1", 0), ("True", 0), ("0", 1), ("", 1)])
def test_a_notebook_with_widgets_heeds_tqdm_disable(monkeypatch, slow, setting, bars):
    pytest.importorskip("ipywidgets")
    from tqdm import auto, notebook

    opened = []

    class Widget(notebook.tqdm):
        def __init__(self, **options):
            super().__init__(**options, display=False)
            opened.append(not self.disable)

    monkeypatch.setattr(auto, "tqdm", Widget)
    monkeypatch.setattr(module, "_is_notebook", lambda: True)
    monkeypatch.setenv("TQDM_DISABLE", setting)
    work(monkeypatch, io.StringIO())
    assert sum(opened) == bars
