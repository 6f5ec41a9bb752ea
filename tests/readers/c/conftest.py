import pytest

pytest.importorskip("clang.native")
