"""The manual's C ends, against Python's: word for word, and estimate for estimate."""

import json
import math
import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import aoi_dit
from tests.codes.predictors import load, random_fields, rough_readings

HERE = Path(__file__).parent
GUIDE = HERE.parents[1] / "docs" / "guide"
STRICT = ["-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror", "-O1"]
SANITISED = ["-fsanitize=undefined,float-cast-overflow", "-fno-sanitize-recover=all"]

FITTED = sorted((HERE / "saved").glob("predictor_*.json"))
CODES = [aoi_dit.TrackingCode.from_json(path.read_bytes()) for path in FITTED]
CODES += [load(random_fields(seed, version)) for version in (1, 2) for seed in range(24)]


def run(*command, text=""):
    return subprocess.run(command, input=text, capture_output=True, text=True, timeout=120)


def output(*command, text=""):
    done = run(*command, text=text)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def to_c(*arguments):
    return run(sys.executable, "-S", GUIDE / "to_c.py", *arguments)


def require(tool):
    if not shutil.which(tool):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"There is no {tool}.")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Where codes.h has the parameters of every code."""
    folder = tmp_path_factory.mktemp("c")
    parameters = []
    for code in CODES:
        (folder / "code.json").write_text(code.to_json())
        parameters.append(to_c(folder / "code.json").stdout)
    (folder / "codes.h").write_text(",".join(parameters))
    return folder


@pytest.fixture(scope="module", params=["cc -std=c99", "c++ -std=c++11 -xc++"])
def program(request, folder):
    compiler, *language = request.param.split()
    require(compiler)
    sources = [f"-I{GUIDE}", f"-I{folder}", HERE / "both_ends.c", "-lm"]
    command = [compiler, *language, *STRICT, *sources, "-o", folder / compiler]
    if run(*command, *SANITISED).returncode:  # Not every compiler has the sanitiser.
        output(*command)
    return folder / compiler


@cache
def in_python(number):
    """Return the input for the C program, and the rows that it should print."""
    readings = rough_readings(number)
    rng = np.random.default_rng(number)
    chance = 0.05 * (number % 3)
    copies = rng.choice([0, 1, 2], len(readings), p=[chance, 0.99 - chance, 0.01])
    sender, receiver = CODES[number].sender(), CODES[number].receiver()
    rows = []
    for reading, count in zip(readings, copies, strict=True):
        word = sender.send(reading)
        for heard in [word] * count or [None]:
            estimates = receiver.receive(heard)
        assert all(map(math.isfinite, estimates))
        rows.append([int(word, 2), min(receiver.age, 2**31 - 1), *estimates])
    return "".join(map("{!r} {}\n".format, readings, copies)), rows


@pytest.mark.parametrize("number", range(len(CODES)))
def test_c_and_python_agree_exactly(program, number):
    lines, wanted = in_python(number)
    rows = [line.split() for line in output(program, str(number), text=lines).splitlines()]
    assert [
        [int(row[0]), int(row[1]), *map(float.fromhex, row[2:])] for row in rows
    ] == wanted


@pytest.mark.parametrize("compiler", ["avr-gcc -std=c99", "avr-g++ -std=c++11 -xc++"])
def test_it_builds_for_an_arduino_uno(compiler, tmp_path):
    require(compiler.split()[0])
    (tmp_path / "code.h").write_text(to_c(HERE / "saved/predictor_lossy_v2.json").stdout)
    sources = [f"-I{GUIDE}", f"-I{tmp_path}", HERE / "on_a_chip.c", "-lm"]
    # Its double has 32 bits, so the constants lose digits, as the file's head says.
    flags = ["-mmcu=atmega328p", "-Os", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    output(*compiler.split(), *flags, *sources, "-o", tmp_path / "sketch")


def test_parameters_that_release_0_3_wrote_still_serve(tmp_path):
    require("cc")
    text = (HERE / "saved/predictor_lossy_v1.json").read_text()
    shutil.copy(HERE / "saved/predictor_lossy_0_3.h", tmp_path / "codes.h")
    sources = [f"-I{GUIDE}", f"-I{tmp_path}", HERE / "both_ends.c", "-lm"]
    output("cc", "-std=c99", *sources, "-o", tmp_path / "ends")
    lines, wanted = in_python(CODES.index(aoi_dit.TrackingCode.from_json(text)))
    rows = [
        line.split() for line in output(tmp_path / "ends", "0", text=lines).splitlines()
    ]
    assert [float.fromhex(row[2]) for row in rows] == [row[2] for row in wanted]


def test_fitted_codes_of_both_versions_are_among_those_compared():
    assert {json.loads(path.read_bytes())["version"] for path in FITTED} == {1, 2}


GOOD = (HERE / "saved/predictor_lossy_v2.json").read_text()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ((HERE / "saved/machine_v1.json").read_text(), "fit_tracking_code"),
        (GOOD.replace('"version": 2', '"version": 3'), "version 1 or 2"),
        (GOOD.replace('"version": 2', '"version": 1'), "checksum"),
        (GOOD.replace('"period": ', '"period": 1'), "checksum"),
        (GOOD.replace('"slack"', '"slick"'), "checksum"),
        (GOOD[:200], "line"),
        ("[1]", "damaged"),
        (json.dumps(json.loads(GOOD) | {"fill": None}), "damaged"),
    ],
    ids=range(8),
)
def test_the_script_refuses_another_kind_of_code_or_a_damaged_one(tmp_path, text, cause):
    (tmp_path / "code.json").write_text(text)
    done = to_c(tmp_path / "code.json")
    assert (done.returncode, done.stdout) == (1, "")
    assert cause in done.stderr
    assert "Traceback" not in done.stderr


def test_the_script_takes_a_file_that_a_tool_has_rewritten(tmp_path):
    rewritten = json.dumps(json.loads(GOOD, parse_int=float), sort_keys=True)
    (tmp_path / "code.json").write_text(rewritten, encoding="utf-16")
    wanted = to_c(HERE / "saved/predictor_lossy_v2.json").stdout
    assert to_c(tmp_path / "code.json").stdout == wanted != ""


def test_the_script_says_how_it_is_used():
    assert "python to_c.py code.json > code.h" in to_c().stderr
