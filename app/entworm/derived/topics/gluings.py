"""Negativities, other gluings and asymmetries, and the lattices that have edges."""

from entworm.derived.description import Axis, Plot, Trace, topic
from entworm.derived.points.survey import Rows, Survey
from entworm.derived.topics.regions import UNFINISHED, geometry


@topic("negativity", "Negativity", needs="kind: negativity", sketch="negativity_regions", gives="contact R")
def negativity(survey: Survey) -> Rows:
    """The contact is the number of spatial links between the two regions. R > 0 alone proves no entanglement, but a
    positive witness does.
    """
    for point, found in survey.entropies.items():
        if point.kind == "negativity":
            lattice, region, value = point.lattice, point.leg.region, found.get("R")
            contact = lattice.links_between(region, point.other) if point.other else lattice.area(region)
            per_link = value / contact if value and contact else None
            row = survey.row(point, contact=contact, R=value, R_per_contact=per_link, witness=found.get("witness"))
            yield row if value else row | UNFINISHED


@topic("gluings", "Gluings", needs="kind: gluing", sketch="gluings", gives="G")
def gluings(survey: Survey) -> Rows:
    """G is −log Z(gluing)/Z^r. Over a region, the end of replica j joins the start of the j-th in its list."""
    for point, found in survey.entropies.items():
        if point.kind == "gluing":
            yield survey.row(point, G=found.get("G")) | ({} if "G" in found else UNFINISHED)


@topic(
    "asymmetry",
    "Entanglement asymmetry",
    needs="kind: entropy with asymmetry: true",
    possible=lambda point: point.model.charged_source > 0,
    gives="asymmetry H",
)
def asymmetry(survey: Survey) -> Rows:
    """H would rise by this much if the coherences between the region's charge sectors were removed."""
    for point, found in survey.entropies.items():
        if "asymmetry" in found:
            yield survey.row(point, **geometry(point), asymmetry=found["asymmetry"], H=found.get("H"))


@topic("edges", "Lattices with open edges", needs="kind: renyi or fixed with open", sketch="edges", gives="dH n energy")
def edges(survey: Survey) -> Rows:
    """These slabs and plain lattices have open edges. In all drawings, those are thick lines."""
    for point, found in survey.best.items():
        if point.open:
            yield survey.row(point, **{name: found.get(name) for name in ("dH", "n", "energy")})


AXES = Axis("$R_{<r>}$ per link of contact", Trace("R_per_contact")), Axis("witness", Trace("witness"))
PLOTS = (Plot("negativity", "negativity", "mu", AXES, colour="nt", fewest=2),)
