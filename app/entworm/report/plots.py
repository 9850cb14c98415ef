"""Which columns of which table make each figure. In labels, <r>, <d>, <d-1>, <observable> are filled in."""

from dataclasses import dataclass, replace
from typing import Literal


@dataclass(frozen=True)
class Trace:
    column: str
    label: str = ""
    # A curve is a band that has gaps where the column is empty, with the points of `column_point` on it.
    style: Literal["points", "band", "line", "curve"] = "points"


class Axis:
    def __init__(self, label: str, *traces: Trace, log: bool = False) -> None:
        self.label, self.traces, self.log = label, traces, log


@dataclass(frozen=True)
class Plot:
    """Rows that differ in a parameter other than `along`, `colour`, `panels` and `free` go into separate figures."""

    name: str
    table: str
    along: str
    axes: tuple[Axis, ...]
    colour: str = ""
    panels: tuple[str, ...] = ()
    x: tuple[str, ...] = ()  # the first of these that the rows have is the abscissa; by default, `along`
    positive: str = ""  # a row is left out unless this column is significantly above zero
    dodge: float = 0.0  # how far apart to draw colours that would cover each other
    free: tuple[str, ...] = ()
    fewest: int = 1  # abscissae that make a figure
    heading: str = ""  # before the parameters, in the title

    @property
    def varied(self) -> tuple[str, ...]:
        """The parameters that may differ within a panel."""
        return self.along, self.colour, *self.free

    def at_fixed_charge(self) -> "Plot":
        """The charge takes the place of μ."""
        along, colour, *panels = (
            "charge" if name == "mu" else name for name in (self.along, self.colour, *self.panels)
        )
        return replace(self, along=along, colour=colour, panels=tuple(panels), x=() if along == "charge" else self.x)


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
        "curves",
        "curves",
        "mu",
        tuple(
            Axis(label, Trace(column, style="curve"))
            for label, column in (
                *((DH, "dH"), ("$n$", "n"), ("$H_{<r>}$", "H"), ("$I_{<r>}$", "I")),
                *(("$R_{<r>}$", "R"), ("witness", "witness"), ("$G$", "G")),
            )
        ),
        colour="nt",
    ),
    Plot("curves_slope", "curves", "mu", (Axis(MIXED, Trace("dmu_dH", style="curve")),), panels=("nt",)),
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
        "maxwell_deviation",
        "maxwell_deviation",
        "ell",
        (Axis("deviation from the Maxwell relation", Trace("deviation"), Trace("free_deviation", "free", "line")),),
        colour="mu",
        panels=("plain_space",),
        x=("xi_over_ell", "ell"),
        fewest=3,
    ),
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
    Plot(
        "c_function",
        "c_function",
        "ell",
        (Axis(r"$(\ell + 1/2)^{<d-1>}\,\partial_\ell H_{<r>}/V_\perp$", Trace("c")),),
        colour="nt",
        panels=("mu",),
        x=("ell_mid",),
        fewest=2,
    ),
    Plot(
        "slab_limit",
        "slab_limit",
        "ell",
        (Axis("$c$", Trace("c")), Axis("$c$ on an infinite lattice", Trace("c_infinite"), Trace("fit", "fit", "line"))),
        colour="nt",
        x=("inverse_width",),
        free=("space",),
    ),
    Plot(
        "entropy_size",
        "regions",
        "size",
        (Axis("$H_{<r>}$", Trace("H"), Trace("fit", "fit", "line")), Axis("$H_{<r>}$ / area", Trace("H_per_area"))),
        colour="shape",
        free=("region", "other"),
        fewest=2,
    ),
    Plot(
        "mutual_information",
        "mutual_information",
        "distance",
        (Axis("$I_{<r>}$", Trace("I"), log=True),),
        colour="pair",
        free=("region", "other"),
    ),
    Plot(
        "negativity",
        "negativity",
        "mu",
        (Axis("$R_{<r>}$ per link of contact", Trace("R_per_contact")), Axis("witness", Trace("witness"))),
        colour="nt",
        fewest=2,
    ),
    Plot(
        "charge_sectors",
        "charge_sectors",
        "q",
        (
            Axis("$H_{<r>}(q)$", Trace("H_q")),
            Axis("$p_1(q)$", Trace("p1"), log=True),
            Axis("$p_{<r>}(q)$", Trace("pr"), log=True),
        ),
        colour="region",
        dodge=0.08,
    ),
    Plot(
        "charge_variance",
        "charge_variance",
        "area",
        (Axis(r"$\langle q^2\rangle - \langle q\rangle^2$", Trace("q_variance")),),
        colour="mu",
        free=("region", "other"),
    ),
    Plot(
        "ensembles",
        "ensembles",
        "n",
        (Axis("<observable>", Trace("grand", "grand canonical", "band"), Trace("canonical", "canonical")),),
        panels=("observable",),
        free=("charge",),
    ),
    Plot(
        "chemical_potential",
        "chemical_potential",
        "n",
        (Axis(r"$\mu$", Trace("mu_of_n")),),
        colour="ensemble",
        free=("mu", "charge"),
    ),
)
