from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, SupportsIndex, TypeAlias, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._results import (
    Correlators,
    CouplingPowers,
    Dipole,
    Estimate,
    InsertionKP,
    Resonance,
    Subtraction,
)

__all__ = ["Channels", "Counterterms", "Dipoles", "Model", "Process", "__version__", "run_command"]

_Floats: TypeAlias = NDArray[np.float64]
_Integers: TypeAlias = NDArray[np.int32]
# A float for one point, and an array for a batch.
_Values: TypeAlias = Any
_OnBad: TypeAlias = Literal["raise", "nan"]

__version__: str

def run_command(arguments: Sequence[str]) -> int: ...

@final
class Model:
    def __new__(
        cls,
        parameters: Mapping[str, float] | None = None,
        card: str | PathLike[str] | bytes | None = None,
    ) -> Model: ...
    @property
    def parameters(self) -> dict[str, float]: ...
    def __getitem__(self, name: str, /) -> float: ...

@final
class Process:
    def __new__(cls, text: str, model: Model | None = None) -> Process: ...
    @property
    def model(self) -> Model: ...
    @property
    def notes(self) -> tuple[str, ...]: ...
    def get(self, name: str) -> float: ...
    @property
    def n_legs(self) -> int: ...
    @property
    def n_incoming(self) -> int: ...
    @property
    def masses(self) -> tuple[float, ...]: ...
    @property
    def resonances(self) -> tuple[Resonance, ...]: ...
    @property
    def pdg(self) -> tuple[int, ...]: ...
    @property
    def terms(self) -> tuple[CouplingPowers, ...]: ...
    @property
    def average_divisor(self) -> float: ...
    @property
    def symmetry_divisor(self) -> float: ...
    def random_point(self, energy: float, seed: int = 1) -> _Floats: ...
    def random_points(
        self, energy: float, count: int, seed: int = 1, *, threads: int = 1
    ) -> _Floats: ...
    def put_on_shell(
        self, momenta: ArrayLike, *, threads: int = 1, on_bad: _OnBad = "raise"
    ) -> _Floats: ...
    def evaluate(
        self,
        momenta: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> _Values: ...
    def evaluate_terms(
        self,
        momenta: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> _Floats: ...
    def evaluate_with_accuracy(
        self,
        momenta: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> Estimate: ...
    def correlators(
        self,
        momenta: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        colour: bool = True,
        spin: bool = False,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> Correlators: ...
    def spin_colour_correlators(
        self,
        momenta: ArrayLike,
        emitter: int,
        v: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> _Floats: ...
    def insertion_i(
        self,
        momenta: ArrayLike,
        mu_r: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> _Floats: ...
    def insertion_kp(
        self,
        momenta: ArrayLike,
        mu_f: ArrayLike,
        beam: int,
        eta: ArrayLike,
        x: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> InsertionKP: ...
    def evaluate_helicity(
        self,
        momenta: ArrayLike,
        helicities: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> _Values: ...
    def pick_helicities(
        self, momenta: ArrayLike, random: ArrayLike, *, threads: int = 1, on_bad: _OnBad = "raise"
    ) -> _Integers: ...
    def pick_colour_flow(
        self,
        momenta: ArrayLike,
        random: ArrayLike,
        helicities: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> _Integers: ...
    def amplitudes(
        self,
        momenta: ArrayLike,
        helicities: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> NDArray[np.complex128]: ...
    def spin_density(
        self,
        momenta: ArrayLike,
        first: int,
        second: int,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> NDArray[np.complex128]: ...
    def colour_flows(self) -> _Integers: ...
    def colour_matrix(self) -> _Floats: ...

@final
class Dipoles:
    def __new__(cls, real: Process) -> Dipoles: ...
    def __len__(self) -> int: ...
    @property
    def real(self) -> Process: ...
    @property
    def notes(self) -> tuple[str, ...]: ...
    @property
    def legs(self) -> tuple[Dipole, ...]: ...
    def mapped(
        self, momenta: ArrayLike, *, threads: int = 1, on_bad: _OnBad = "raise"
    ) -> _Floats: ...
    def evaluate(
        self,
        momenta: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        selected: ArrayLike | None = None,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> Subtraction: ...
    def subtracted(
        self,
        momenta: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        selected: ArrayLike | None = None,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> _Values: ...

@final
class Channels:
    def __new__(cls, text: str, model: Model | None = None) -> Channels: ...
    @staticmethod
    def several(text: str, model: Model | None = None) -> list[Channels]: ...
    @property
    def model(self) -> Model: ...
    @property
    def notes(self) -> tuple[str, ...]: ...
    def get(self, name: str) -> float: ...
    @property
    def n_legs(self) -> int: ...
    @property
    def n_incoming(self) -> int: ...
    @property
    def masses(self) -> tuple[float, ...]: ...
    @property
    def resonances(self) -> tuple[Resonance, ...]: ...
    def __len__(self) -> int: ...
    @property
    def pdg(self) -> _Integers: ...
    def process(self, channel: SupportsIndex) -> Process: ...
    def random_point(self, energy: float, seed: int = 1) -> _Floats: ...
    def random_points(
        self, energy: float, count: int, seed: int = 1, *, threads: int = 1
    ) -> _Floats: ...
    def put_on_shell(
        self, momenta: ArrayLike, *, threads: int = 1, on_bad: _OnBad = "raise"
    ) -> _Floats: ...
    def evaluate(
        self,
        momenta: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> _Floats: ...
    def evaluate_with_accuracy(
        self,
        momenta: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> Estimate: ...
    def table(
        self,
        momenta: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> _Floats: ...
    def correlators(
        self,
        momenta: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        colour: bool = True,
        spin: bool = False,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> Correlators: ...
    def insertion_i(
        self,
        momenta: ArrayLike,
        mu_r: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> _Floats: ...
    def insertion_kp(
        self,
        momenta: ArrayLike,
        mu_f: ArrayLike,
        beam: int,
        eta: ArrayLike,
        x: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> InsertionKP: ...
    def pick_channel(
        self,
        momenta: ArrayLike,
        densities: ArrayLike,
        random: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> Any: ...

@final
class Counterterms:
    def __new__(cls, real: Channels) -> Counterterms: ...
    def __len__(self) -> int: ...
    @property
    def real(self) -> Channels: ...
    @property
    def notes(self) -> tuple[str, ...]: ...
    @property
    def legs(self) -> tuple[Dipole, ...]: ...
    def mapped(
        self, momenta: ArrayLike, *, threads: int = 1, on_bad: _OnBad = "raise"
    ) -> _Floats: ...
    def evaluate(
        self,
        momenta: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        selected: ArrayLike | None = None,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> Subtraction: ...
    def subtracted(
        self,
        momenta: ArrayLike,
        alpha_s: ArrayLike | None = None,
        *,
        selected: ArrayLike | None = None,
        threads: int = 1,
        on_bad: _OnBad = "raise",
    ) -> _Floats: ...
