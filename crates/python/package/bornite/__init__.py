"""Tree-level Standard Model matrix elements, their correlators and QCD dipole subtraction terms.

>>> import bornite
>>> process = bornite.Process("g g > t t~ g", bornite.Model({"mass(6)": 172.5}))
>>> process.evaluate(process.random_points(1000.0, 100)).shape
(100,)
"""

from ._core import Channels, Counterterms, Dipoles, Model, Process
from ._core import __version__ as __version__
from ._errors import BadPointError, Error, InputError, NoTreeAmplitudeError, UnsupportedError
from ._results import (
    Correlators,
    CouplingPowers,
    Dipole,
    Estimate,
    InsertionKP,
    Resonance,
    Subtraction,
)

__all__ = [
    "BadPointError",
    "Channels",
    "Correlators",
    "Counterterms",
    "CouplingPowers",
    "Dipole",
    "Dipoles",
    "Error",
    "Estimate",
    "InputError",
    "InsertionKP",
    "Model",
    "NoTreeAmplitudeError",
    "Process",
    "Resonance",
    "Subtraction",
    "UnsupportedError",
]
