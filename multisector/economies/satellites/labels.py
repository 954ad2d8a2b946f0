"""The codes behind Eurostat's English names for industries, for a download that has only the names.

An aggregate that is not listed does no harm: its parts and the total are.
"""

from __future__ import annotations

import re

from multisector.support.labels import key

# How each name begins and ends, without "manufacture of". A star stands for the words between.
_NAMES = """
TOTAL total - all nace activities | TOTAL_HH all nace activities plus households
HH total activities by households | HH_HEAT heating*by households | HH_TRA transport activities by households
HH_OTH other activities by households | A agriculture, forestry and fishing | A01 crop and animal*activities
A02 forestry and logging | A03 fishing and aquaculture | B mining and quarrying | C manufacturing
B-E industry (except construction) | C10-C12 food products*tobacco products | C13-C15 textiles*products
C16 wood and of products*materials | C17 paper and paper products | C18 printing and*recorded media
C19 coke and refined petroleum products | C20 chemicals and chemical products | C21 basic pharm*preparations
C22 rubber and plastic products | C23 other non-metallic mineral products | C24 basic metals
C25 fabricated metal products*equipment | C26 computer, electronic and optical products
C27 electrical equipment | C28 machinery and equipment n.e.c. | C29 motor vehicles*semi-trailers
C30 other transport equipment | C31_C32 furniture; other manufacturing | C33 repair and installation*equipment
D electricity, gas, steam and air conditioning supply | E water supply; sewerage*remediation activities
E36 water collection, treatment and supply | E37-E39 sewerage*remediation activities | F construction
G wholesale and retail trade; repair*motorcycles | G45 wholesale and retail trade and repair*motorcycles
G46 wholesale trade, except*motorcycles | G47 retail trade, except*motorcycles | H transportation and storage
G-I wholesale and retail trade, transport*food service activities | H49 land transport*pipelines
H50 water transport | H51 air transport | H52 warehousing*transportation | H53 postal and courier activities
I accommodation and food service activities | J information and communication | J58 publishing activities
J59_J60 motion picture*broadcasting activities | J61 telecommunications
J62_J63 computer programming*service activities | K financial and insurance activities
K64 financial service activities, except*funding | K65 insurance, reinsurance*social security
K66 activities auxiliary to*insurance activities | L real estate activities | L68A imputed rents*dwellings
M professional, scientific and technical activities | M_N professional, scientific*support service activities
M69_M70 legal and accounting*consultancy activities | M71 architectural and engineering*analysis
M72 scientific research and development | M73 advertising and market research
M74_M75 other professional*veterinary activities | N administrative and support service activities
N77 rental and leasing activities | N78 employment activities | N79 travel agency*related activities
N80-N82 security and investigation*support activities | O public administration and defence*social security
O-Q public administration, defence*social work activities | P education | Q86 human health activities
Q human health and social work activities | Q87_Q88 residential care*without accommodation
R arts, entertainment and recreation | R-U arts, entertainment and recreation; other service*bodies
R90-R92 creative, arts*betting activities | R93 sports activities*recreation activities
S other service activities | S94 activities of membership organi*ations | S95 repair of computers*goods
S96 other personal service activities | T activities of households as employers*own use
U activities of extra*bodies
"""


def _letters(text: str) -> str:
    return re.sub(r"[^\w*]", "", key(text))


_CODES = {
    _letters(name).replace("*", ".*"): code
    for code, _, name in (entry.strip().partition(" ") for entry in re.split(r"[|\n]", _NAMES.strip()))
}


def industry_code(cell: str) -> str:
    """The code in `CODE` or `CODE: label`, or behind a label. A label that is not known stays as it is."""
    label = _letters(cell).removeprefix("manufactureof")
    codes = [code for pattern, code in _CODES.items() if re.fullmatch(pattern, label)]
    return codes[0] if len(codes) == 1 else cell.partition(": ")[0]
