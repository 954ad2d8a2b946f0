"""The models in which a faulty equation must fail the run's own checks."""

from bergman_por import build
from tests.bergman_por.corners import SHOCK
from tests.bergman_por.economies import economy
from tests.bergman_por.equation_cases import WEDGES
from tests.bergman_por.merit_order import with_plants

BUILDS = [
    lambda: build(economy(goods=2).changed(*SHOCK, *WEDGES), form="equations"),
    lambda: build(with_plants(n=3).changed(*SHOCK, "S[Plant 0 in 0]*=0.5")),
]
UNCHECKED = {}
