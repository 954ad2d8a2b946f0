"""`python -m docs.generate [MODEL ...]` brings the reference pages up to date."""

import sys

from docs.generate import MODELS, page_of, reference

for model in sys.argv[1:] or MODELS:
    page = page_of(model)
    old = page.read_text(encoding="utf-8") if page.exists() else ""
    new = reference(model)
    page.write_text(new, encoding="utf-8", newline="\n")
    print(f"docs/reference/{page.name}: {'up to date' if new == old else 'rewritten'}")
