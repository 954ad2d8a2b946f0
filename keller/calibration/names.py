"""The agents and goods that calibration adds to a table's sectors."""

PUBLIC_GOODS, CAPITAL_GOODS = "Public goods", "Capital goods"
"""Each is a firm and its good."""
GOVERNMENT, WORLD = "Public household", "Rest of the world"
ENTERPRISES = "Enterprises"
"""The household that saves what the enterprises of a social accounting matrix keep."""
COMPETING, COMPLEMENTARY = IMPORTS = ("Competing imports", "Complementary imports")
LOW, MEDIUM, HIGH = EMPLOYEES = ("Low-paid labour", "Medium-paid labour", "High-paid labour")
SELF_EMPLOYED, CAPITAL = "Self-employed labour", "Capital services"

FACTORS = {
    "low_paid": LOW,
    "medium_paid": MEDIUM,
    "high_paid": HIGH,
    "self_employed": SELF_EMPLOYED,
    "capital": CAPITAL,
}
"""What households supply, by its name in `households` and `tax_rates`."""
GROUPS = {"energy": "Energy firms", "industry": "Industrial firms", "services": "Service firms"}
"""By role, the group of a sector's firm."""
