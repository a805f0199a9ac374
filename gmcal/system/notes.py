"""What is to be said of some parameters, for as long as they stay as they are."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from gmcal.models import Model

NoteKind: TypeAlias = Literal["fit warning", "prediction", "bank", "refit"]
# The text of a "refit" that had no parameters to replace.
FIRST_FIT = "gmcal fitted these parameters to the measurements."


@dataclass(frozen=True)
class ParameterNote:
    """It is about one `pair` or about all, and lapses when their fingerprint is not its `mark`."""

    kind: NoteKind
    text: str
    mark: str
    pair: tuple[int, int] | None = None

    def holds_for(self, model: Model) -> bool:
        return not model.is_blank and self.mark == model.fingerprint(self.pair)
