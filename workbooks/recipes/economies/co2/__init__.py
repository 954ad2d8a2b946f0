"""The CO2 of the shipped economies: of residents, by the OECD's 50 industries and households, and by fuel."""
