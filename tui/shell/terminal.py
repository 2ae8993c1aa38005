"""What kind of terminal this is."""

import os
import sys
from collections.abc import Mapping


def wants_ascii(environ: Mapping[str, str] = os.environ) -> bool:
    """True for an old kind of terminal, or a locale that is not UTF-8."""
    if environ.get("TERM", "").startswith(("vt", "ansi", "dumb", "linux")):
        return True
    ctype = environ.get("LC_CTYPE")
    if ctype == "C.UTF-8" and sys.flags.utf8_mode:
        ctype = None  # Python set this itself, on finding the C locale
    locale = environ.get("LC_ALL") or ctype or environ.get("LANG") or "C"
    return "utf8" not in locale.lower().replace("-", "")
