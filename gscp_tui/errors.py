"""The error that every layer raises for something the user can put right."""


class InputError(ValueError):
    """Bad input or usage. Reads as ``file: place: cause``, without the parts that are unknown."""

    def __init__(self, cause: str, *, file: object = None, place: str | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = None if file is None else str(file)
        self.place = place

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)
