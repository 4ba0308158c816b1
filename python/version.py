"""The package's version. scripts/release.sh gives its own in BENCH_VERSION."""

import os
import re

from packaging.version import InvalidVersion, Version

LATEST = "0.4.0"


def version() -> str:
    """A name that Python's packages cannot have, such as a commit's, becomes a local version."""
    given = os.environ.get("BENCH_VERSION") or LATEST
    try:
        return str(Version(given))
    except InvalidVersion:
        return f"{LATEST}+{'.'.join(re.findall('[A-Za-z0-9]+', given))}"
