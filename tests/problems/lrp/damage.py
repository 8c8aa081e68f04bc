"""Damage to a valid file, for property tests of readers."""

import re

from hypothesis import strategies as st

_WORDS = ["", "0", "-1", "0.5", "1e999", "1e-320", "NaN", "9" * 30, "null", "true", '"x"', "[]"]
_WORDS += ["{}", "[[1]]", ",", "}", "\n", "1 1", "٣"]


@st.composite
def damaged(draw, text):
    """The text with up to three of its words, numbers or symbols replaced, and perhaps cut off."""
    parts = re.findall(r'"[^"]*"|[\w.]+|\s+|.', text)
    for _ in range(draw(st.integers(1, 3))):
        parts[draw(st.integers(0, len(parts) - 1))] = draw(st.sampled_from(_WORDS))
    return "".join(parts[: draw(st.none() | st.integers(0, len(parts)))])
