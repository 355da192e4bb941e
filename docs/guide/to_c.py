"""Print the parameters of a code from fit_tracking_code, for tracking.c."""

import argparse
import json
import struct
import zlib
from pathlib import Path

# In the order of the struct, since C++11 can't name them.
FIELDS = """centre period season slack reach first_scale limits levels prediction forecasts
growth sign_growth run_growth exponent retention baseline_gain season_gain words rows digits
lag bounds leap fill"""


def spelled(value: object) -> bytes:
    """Spell a value for the checksum, as the manual's page on formats does."""
    if isinstance(value, str):
        return b"s%d:%b" % (len(value), value.encode())
    if isinstance(value, list | tuple):
        return b"(%b)" % b"".join(map(spelled, value))
    return b"f" + struct.pack(">d", value) if value % 1 else b"i%x;" % int(value)


def parameters(text: bytes) -> str:
    # A tool may have written 12 as 12.0, which C++ would refuse.
    code = json.loads(
        text, parse_float=lambda x: float(x) if float(x) % 1 else int(float(x))
    )
    if code.get("kind") != "predictor" or code["version"] not in (1, 2):
        raise ValueError(
            "tracking.c needs a code from fit_tracking_code, of version 1 or 2"
        )
    checksum = code.pop("checksum", None)
    version = code.pop("version")
    del code["format"]
    if zlib.crc32(spelled(sorted(code.items()))) != checksum or (version > 1) != (
        "lag" in code
    ):
        raise ValueError("it does not match its checksum. Save it again with to_json")

    code["centre"] = float(code["centre"])
    words = len(code["levels"])
    code |= {
        "words": words,
        "rows": len(code["forecasts"]),
        "digits": words.bit_length() - 1,
    }
    if version == 1:
        code |= {"digits": 0, "lag": 0, "bounds": [0], "leap": 0, "fill": [0]}
    lines = [f"  /* {name} */ {code[name]},\n" for name in FIELDS.split()]
    return "{\n" + "".join(lines).replace("[", "{").replace("]", "}") + "}"


parser = argparse.ArgumentParser(
    usage="python to_c.py code.json > code.h", description=__doc__
)
parser.add_argument("file", type=Path, help="what the code's to_json() gave")
path = parser.parse_args().file
try:
    print(parameters(path.read_bytes()))
except (OSError, ValueError) as error:
    parser.exit(1, f"Can't use {path}: {error}.\n")
except (AttributeError, KeyError, OverflowError, TypeError):
    parser.exit(1, f"Can't use {path}: it is damaged, or is no saved tracking code.\n")
