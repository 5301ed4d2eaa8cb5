"""School choice: deferred acceptance, EADAM with consent, and legal assignments.

>>> import fairseat
>>> market = fairseat.Market.from_dicts(
...     {"Ana": ["Lake", "Hill"], "Ben": ["Hill", "Lake"], "Cho": ["Lake"]},
...     {"Hill": ["Ana", "Ben"], "Lake": ["Ben", "Cho", "Ana"]},
...     {"Hill": 1, "Lake": 1},
... )
>>> fairseat.assign(market, consent="all").to_dict()
{'Ana': 'Lake', 'Ben': 'Hill', 'Cho': None}
"""

from fairseat import _native
from fairseat._audit import (
    Check,
    Comparison,
    Explanation,
    Verification,
    check,
    compare,
    digest,
    verify,
)
from fairseat._curve import ConsentCurve, consent_curve
from fairseat._errors import (
    CountBudgetError,
    Diagnostic,
    FairseatError,
    FairseatWarning,
    InputError,
    OptionError,
    WriteError,
)
from fairseat._lattice import Lattice, Picture, lattice, legalize
from fairseat._letters import letters, write_letters
from fairseat._market import Market
from fairseat._policies import PolicyComparison, compare_policies
from fairseat._result import Report, Result, assign, explain, read_result
from fairseat._rounds import next_round
from fairseat._simulation import Estimate, Simulation, simulate
from fairseat._sources import generate, read
from fairseat._table import Table

__version__: str = _native.VERSION

__all__ = [
    "Check",
    "Comparison",
    "ConsentCurve",
    "CountBudgetError",
    "Diagnostic",
    "Estimate",
    "Explanation",
    "FairseatError",
    "FairseatWarning",
    "InputError",
    "Lattice",
    "Market",
    "OptionError",
    "Picture",
    "PolicyComparison",
    "Report",
    "Result",
    "Simulation",
    "Table",
    "Verification",
    "WriteError",
    "assign",
    "check",
    "compare",
    "compare_policies",
    "consent_curve",
    "digest",
    "explain",
    "generate",
    "lattice",
    "legalize",
    "letters",
    "next_round",
    "read",
    "read_result",
    "simulate",
    "verify",
    "write_letters",
]
