from fpsmt.methods.registry import ENGINES


def load_engine(name):
    """The module that has the engine's `solve` and `export`."""
    return ENGINES[name].load()
