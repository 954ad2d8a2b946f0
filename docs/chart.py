"""`python -m docs.chart` draws the README's chart again."""

from pathlib import Path

import teb4

if __name__ == "__main__":
    results = teb4.frontier(teb4.build(teb4.load(teb4.example())), "C", "Z")
    results.plot().savefig(Path(__file__).with_suffix(".png"), dpi=90)
