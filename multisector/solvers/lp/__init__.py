"""Linear programmes, solved by HiGHS."""

from multisector.solvers.lp.programme import Aim, LinearProgramme, Solution, Start

__all__ = ["Aim", "LinearProgramme", "Solution", "Start"]
