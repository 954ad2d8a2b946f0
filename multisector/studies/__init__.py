"""Many runs of one model: comparisons, sweeps and samples."""
