"""The one error that bad input raises."""

from solver.model.sentences import one_full_stop


class InputError(ValueError):
    """Input that cannot be used, with where it is and what is wrong with it."""

    def __init__(self, place: str, cause: str) -> None:
        super().__init__(place, cause)
        self.place = place
        self.cause = one_full_stop(cause)

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause
