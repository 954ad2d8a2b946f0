"""What a page has its reader do by hand. `<!-- test: NAME -->` calls NAME with the page's text."""
