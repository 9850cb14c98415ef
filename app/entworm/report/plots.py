"""Which columns of which table make each figure. In labels, <r>, <d> and <d-1> stand for their values."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Trace:
    column: str
    label: str = ""
    style: Literal["points", "band", "line"] = "points"


class Axis:
    def __init__(self, label: str, *traces: Trace, log: bool = False) -> None:
        self.label, self.traces, self.log = label, traces, log


@dataclass(frozen=True)
class Plot:
    """Rows that differ in a parameter other than `along`, `colour` and `panels` go into separate figures."""

    name: str
    table: str
    along: str
    axes: tuple[Axis, ...]
    colour: str = ""
    panels: tuple[str, ...] = ()
    x: tuple[str, ...] = ()  # the first of these that the rows have is the abscissa; by default, `along`
    positive: str = ""  # a row is left out unless this column is significantly above zero
    dodge: float = 0.0  # how far apart to draw colours that would cover each other


DH, S_R = r"$\partial_\ell H_{<r>}$", r"$s_{<r>}$"
MIXED = r"$\partial_\mu\partial_\ell H_{<r>}$"
MU = ("mu_over_m0", "mu")
DH_AXIS = Axis(DH, Trace("dH"))
MAXWELL = Axis(
    r"$\partial_\mu s_{<r>}$",
    Trace("entanglement", MIXED + r"$/V_\perp$", "band"),
    Trace("thermal", r"$\Delta_T\, n$, plain lattices"),
)

PLOTS = (
    Plot("mass_source", "mass_source", "j", (Axis("$m_0$", Trace("m0")), Axis(r"$\xi_0$", Trace("xi0")))),
    Plot(
        "spectrum",
        "spectrum",
        "mu",
        (Axis("$m$", Trace("mass"), Trace("expected", r"$m_0\mp\mu$", "line")), Axis(r"$\xi$", Trace("xi"), log=True)),
        colour="observable",
        positive="mass",
    ),
    Plot(
        "dH_ell",
        "dH_ell",
        "ell",
        (Axis(DH, Trace("dH"), Trace("plateau", "plateau", "line")),),
        colour="nt",
        panels=("mu",),
        x=("ell_mid",),
    ),
    Plot("dH_nt", "dH_nt", "nt", (DH_AXIS,), colour="mu"),
    Plot("dH_mu", "dH_mu", "mu", (DH_AXIS,), colour="nt"),
    Plot(
        "mixed_derivative",
        "mixed_derivative",
        "mu",
        (Axis(MIXED, Trace("from_n", r"from $\partial_\ell\tilde n$", "band"), Trace("from_dH", f"from {DH}")),),
        panels=("nt",),
        x=("mu_mid",),
    ),
    Plot(
        "mu_integral",
        "mu_integral",
        "mu",
        (Axis(DH, Trace("integrated", r"$\partial_\ell\tilde n$, integrated", "band"), Trace("dH", "measured")),),
        panels=("nt",),
    ),
    Plot("maxwell", "maxwell", "mu", (MAXWELL,), panels=("nt",), x=("xi_over_ell",)),
    Plot("maxwell_mu", "maxwell", "mu", (MAXWELL,), panels=("nt",)),
    Plot(
        "entropy_density",
        "entropy_density",
        "mu",
        (Axis(r"$s_{<r>}/T^{<d-1>}$", Trace("s_r_scaled")), Axis(r"$s_{<r>}/n$", Trace("s_r_over_n"), log=True)),
        colour="nt",
        x=MU,
    ),
    Plot("charge_density", "charge_density", "mu", (Axis("$n/T^{<d-1>}$", Trace("n_scaled"), log=True),), "nt", x=MU),
    Plot(
        "direct_path",
        "direct_path",
        "kappa",
        (Axis(r"$\partial_\kappa s_{<r>}$", Trace("slope")), Axis(S_R, Trace("direct", style="band"))),
        panels=("nt", "mu"),
    ),
    Plot(
        "direct",
        "direct",
        "mu",
        (Axis(S_R, Trace("direct", "plain lattices", "band"), Trace("s_r", DH + r"$/V_\perp$")),),
        panels=("nt",),
    ),
    Plot(
        "equation_of_state",
        "equation_of_state",
        "nt",
        (
            Axis("$p/T^{<d>}$", Trace("p_scaled")),
            Axis("$s/T^{<d-1>}$", Trace("s_scaled")),
            Axis(r"$\epsilon/T^{<d>}$", Trace("epsilon_scaled")),
        ),
        colour="mu",
        x=("T_over_m0", "T"),
    ),
    Plot(
        "algorithms",
        "algorithms",
        "mu",
        (DH_AXIS, Axis("acceptance", Trace("acceptance")), Axis("cost (s)", Trace("cost"), log=True)),
        colour="algorithm",
        panels=("nt",),
        dodge=0.025,
    ),
)
