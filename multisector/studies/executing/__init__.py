"""`dispatch` packs the `job`, hands its runs to a pool, and keeps each outcome in the `journal`.

A pool is the user's executor (`pools`), a Dask `cluster`, or local `processes` that each run `worker`.
"""
