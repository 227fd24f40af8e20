class CrtError(ValueError):
    """A refusal. The message names the place and the remedy, and ``cause`` the kind, such as ``"one-arm"``."""

    def __init__(self, cause: str, message: str) -> None:
        super().__init__(cause, message)
        self.cause = cause
        self.message = message

    def __str__(self) -> str:
        return self.message
