from tests.prover.conftest import task  # noqa: F401
