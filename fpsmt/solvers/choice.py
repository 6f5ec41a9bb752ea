"""Which solvers are installed, and which one suits a logic. Nothing here imports a solver."""

from importlib.util import find_spec

from fpsmt.errors import InputError

SOLVERS = ("z3", "bitwuzla", "cvc5")
_PACKAGES = {"z3": "z3-solver", "bitwuzla": "bitwuzla", "cvc5": "cvc5"}
_BITWUZLA_LOGICS = ("QF_BV", "QF_BVFP")


def installed(solver: str) -> bool:
    return find_spec(solver) is not None


def supports(solver: str, logic: str) -> bool:
    return solver != "bitwuzla" or logic in _BITWUZLA_LOGICS


def choose_solver(solver: str, logic: str) -> str:
    if solver == "auto":
        return "bitwuzla" if logic in _BITWUZLA_LOGICS and installed("bitwuzla") else "z3"
    if not installed(solver):
        raise InputError(f"the solver {solver} is not installed; run: pip install {_PACKAGES[solver]}")
    if not supports(solver, logic):
        raise InputError(f"{solver} has no arithmetic beyond bit-vectors; use --engine bv, or another solver")
    return solver
