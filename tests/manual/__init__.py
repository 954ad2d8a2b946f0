"""What tests/test_docs.py needs."""

import pytest

pytest.register_assert_rewrite("tests.manual.steps")
