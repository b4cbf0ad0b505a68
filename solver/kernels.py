"""The compiled kernels, together."""


def warm_up() -> None:
    """Compiles the search if this machine has not yet, so that no later solve waits for it."""
    from solver.methods.search.engine import engine
    from solver.special_needs.engine import engine as special_needs_engine

    engine()
    special_needs_engine()
