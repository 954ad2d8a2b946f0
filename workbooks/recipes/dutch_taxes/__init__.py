"""The assumptions of keller_netherlands, by sector and by household. None of them is measured."""
