"""Limits on size. Each is checked before the memory is spent, and `docs/limits.md` states them all."""

from riccati.errors import LimitError

TEXT_LENGTH = 1_000_000
NESTING = 100
ORDER = 24
FACTORS = 2_000  # of one product in a text
INPUT_DEGREE = 10_000
NUMBER_BITS = 400_000
INPUT_BITS = 1 << 28  # of one expanded product or power
PROBLEM_SIZE = 20_000  # this and the next five guard SymPy, in dsolve
UNKNOWNS = 12
EXPANDED_TERMS = 5_000
NONLINEAR_DEGREE = 20
RADICAL_INDEX = 100_000
RADICAND_BITS = 4_000
PARAMETERS = 64
FIELD_DEGREE = 256
NORM_DEGREE = 1_024  # of a polynomial over Q that is factored to place a constant in a field
PRODUCT_SIZE = 100_000_000  # terms times variables, of a product with parameters
SEARCH_DEGREE = 200_000  # of a polynomial sought modulo a prime
ORBIT = 50_000
SERIES_LENGTH = 40_000  # modulo a prime, for a factor or an invariant beyond order 2
CHARACTERS = 20_000
SOLUTION_DEGREE = 10_000  # of a polynomial computed exactly
RICCATI_DEGREE = 400
CONTINUATION_STEPS = 50_000
CONTINUATION_BITS = 8_192
LINEAR_SYSTEM = 2_500  # unknowns in a Riemann–Roch problem


def check(size: int, limit: int, what: str) -> None:
    """Raise `LimitError` if `size` exceeds `limit`; `what` names the quantity."""
    if size > limit:
        shown = f"{size:,}" if size < 10**18 else "over 10^18"
        raise LimitError(f"{what} is {shown}, beyond the limit of {limit:,}")
