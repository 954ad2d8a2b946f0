"""Scripts that rebuild the example workbooks."""
