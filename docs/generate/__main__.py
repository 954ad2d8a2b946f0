"""`python -m docs.generate` brings every model's page up to date."""

from docs.generate import MODELS, page_of, refreshed

for model in MODELS:
    page = page_of(model)
    old = page.read_text(encoding="utf-8")
    new = refreshed(model, old)
    page.write_text(new, encoding="utf-8", newline="\n")
    print(f"{page.name}: {'up to date' if new == old else 'rewritten'}")
