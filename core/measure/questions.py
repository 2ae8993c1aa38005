"""What is asked at the bench."""

from core.answers import Length, Number, Question, Text

DIRECTIVITY = Question(
    "directivity",
    "Directivity, dB",
    Number("directivity", 5, 80),
    "Your instrument's, from its data sheet.",
    default=None,
)
CABLE_LENGTH = Question(
    "length",
    "Cables' length",
    Length(long=True),
    "Given this, the velocity factor is found.",
    default=None,
)
READINGS = Question(
    "readings",
    "Readings",
    Text(prose=True, limit=10_000),
    "Each as MHz=SWR, with a space between: 420=1.16 432=1.25 450=1.4",
    default="",
)
