"""What can be asked of stored results. The flags of `results`, the HTTP parameters and the client's keywords are
all these fields."""

import re
from collections.abc import Collection, Mapping
from typing import Annotated, Any, Literal, NamedTuple, NotRequired, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from typing_extensions import TypedDict

from fairorient import InputError, jsontext
from fairorient.model.fairness import NOTIONS, Fairness
from fairorient.model.goals import GOALS
from fairorient_db.records import Answer, Exact
from fairorient_db.results.amounts import amount_text, parse_amount

#: A metadata key as a field to sort or group by, and as a column of an export.
META = "meta."
FIELDS = (
    *("id", "batch", "name", "status", "fairness", "goal", "exists", "always"),
    *("charity", "lower_bound", "value", "method", "n", "m", "width", "seconds", "certified", "reading"),
)
COMPARISON = re.compile(r"\s*(.+?)\s*(<=|>=|!=|=|<|>)\s*(.*?)\s*", re.DOTALL)
NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")

_TRUTH = {"yes": "true", "no": "false", "null": "unknown"}
_FIELD = rf"({'|'.join(FIELDS)}|meta\..+)"


def _words(given: Any) -> Any:
    """One word or several, which commas may separate."""
    words = [given] if isinstance(given, str) else given
    if isinstance(words, (list, tuple, set)) and all(isinstance(word, str) for word in words):
        single = (each.strip() for word in words for each in word.split(","))
        return list(dict.fromkeys(word if META in word else word.lower() for word in single))
    return given


def _truth(given: Any) -> Any:
    return None if given is None else _TRUTH.get(str(given).lower(), str(given).lower())


def _comparisons(given: Any) -> Any:
    if isinstance(given, Mapping):
        return [f"{k}={v if isinstance(v, str) else jsontext.dumps(v).decode()}" for k, v in given.items()]
    return [given] if isinstance(given, str) else given


def _comparison(text: str) -> str:
    if not (match := COMPARISON.fullmatch(text)):
        raise ValueError("write KEY=VALUE, or compare with !=, <, <=, > or >=")
    if match[2] not in ("=", "!=") and not NUMBER.fullmatch(match[3]):
        raise ValueError(f"{match[2]} needs a number")
    return text


def _field(text: str) -> str:
    if not re.fullmatch(_FIELD, text):
        raise ValueError(f"choose from {', '.join(FIELDS)} and meta.KEY")
    return text


def _signed_field(text: str) -> str:
    _field(text.removeprefix("-"))
    return text


def _amount(text: str) -> str:
    parse_amount(text)
    return text


def _fairness(text: str) -> str:
    """Its first notion stays first, as it does in the results of the goal `ratio`."""
    try:
        return Fairness.of(text, keep_first=True).name
    except InputError as error:
        raise ValueError(error.cause) from None


def _question(key: str) -> str:
    """In a URL, the plus of a conjunction arrives as a space."""
    words = key.split(" ")
    notions = next((place for place, word in enumerate(words) if word in GOALS), 1)
    return " ".join(["+".join(words[:notions]), *words[notions:]])


def _one_of(table: Collection[str]) -> Any:
    """The type of a name from a table."""

    def known(word: str) -> str:
        if word not in table:
            raise ValueError(f"choose from {', '.join(table)}")
        return word

    return Annotated[str, Field(json_schema_extra={"enum": list(table)}), AfterValidator(known)]


def _count(description: str) -> Any:
    return Field(None, ge=0, lt=2**31, description=description)


def _several(description: str) -> Any:
    return Field([], max_length=16, description=description)


Words = BeforeValidator(_words)
NotionName = Annotated[str, Field(max_length=200, examples=["efx", "2/3-efx+po"]), AfterValidator(_fairness)]
QuestionKey = Annotated[str, Field(pattern=r"^[^\x00]+$"), AfterValidator(_question)]
GoalName: Any = _one_of(GOALS)
Truth = Annotated[Literal["true", "false", "unknown"] | None, BeforeValidator(_truth)]
#: Text, so that no digit is lost on the way.
Amount = Annotated[str, Field(examples=["12", "0.5", "1/3"]), BeforeValidator(amount_text), AfterValidator(_amount)]
Comparison = Annotated[str, Field(max_length=500, examples=["family=tree"]), AfterValidator(_comparison)]
SortKey = Annotated[str, Field(json_schema_extra={"pattern": f"^-?{_FIELD}$"}), AfterValidator(_signed_field)]
GroupKey = Annotated[str, Field(json_schema_extra={"pattern": f"^{_FIELD}$"}), AfterValidator(_field)]


class Filters(BaseModel):
    """All must hold. Of several values for one field, any may match."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    name: str | None = Field(None, description="The instance's name.")
    status: Annotated[list[Literal["solved", "timeout", "memout", "failed", "cancelled"]], Words] = _several(
        "solved, timeout, memout, failed or cancelled."
    )
    fairness: Annotated[list[NotionName], Words] = _several(f"Of {', '.join(NOTIONS)}, or as in 2/3-efx+po.")
    goal: Annotated[list[GoalName], Words] = _several(f"Of {', '.join(GOALS)}.")
    question: QuestionKey | None = Field(None, description="The whole question, as a summary gives it.")
    owners: Literal["ends", "anyone"] | None = Field(None, description="ends for orientations, anyone for allocations.")
    reading: str | None = Field(None, pattern=r"^[^\x00]+$", description="The flags with which the file was read.")
    exists: Truth = Field(None, description="Whether a complete fair orientation exists: yes, no or unknown.")
    always: Truth = Field(
        None, description="Whether one exists under every valuation that is asked about: yes, no or unknown."
    )
    certified: bool | None = Field(None, description="Whether a certificate proves all of the result: yes or no.")
    method: Annotated[list[Annotated[str, Field(pattern=r"^[ -~]+$")]], Words] = _several("What decided it.")
    charity: int | None = _count("Exactly this many donated goods.")
    min_charity: int | None = _count("At least this many.")
    max_charity: int | None = _count("At most this many.")
    value: Amount | None = Field(None, description="Exactly this value, such as a count, a welfare or a ratio.")
    min_value: Amount | None = Field(None, description="At least this value.")
    max_value: Amount | None = Field(None, description="At most this value.")
    n: int | None = _count("Exactly this many agents.")
    min_n: int | None = _count("At least this many.")
    max_n: int | None = _count("At most this many.")
    m: int | None = _count("Exactly this many goods.")
    min_m: int | None = _count("At least this many.")
    max_m: int | None = _count("At most this many.")
    width: int | None = _count("Exactly this width. Only a result of the DP has one.")
    min_width: int | None = _count("At least this width.")
    max_width: int | None = _count("At most this width.")
    min_seconds: float | None = _count("At least this solving time.")
    max_seconds: float | None = _count("At most this solving time.")
    meta: Annotated[list[Comparison], BeforeValidator(_comparisons)] = _several(
        "A condition on your metadata: KEY=VALUE, or with !=, <, <=, > or >=. Each must hold."
    )

    @classmethod
    def of(cls, **given: Any) -> Self:
        """Raises InputError. What is None is left at its default."""
        try:
            return cls(**{name: value for name, value in given.items() if value is not None})
        except ValidationError as error:
            raise InputError(explained(error.errors())) from None


class Query(Filters):
    sort: Annotated[list[SortKey], Words] = _several(
        "Fields to sort by, as in n,m or meta.KEY. A minus sign before one puts the largest first."
    )
    limit: int | None = _count("The most results to give.")
    after: int | None = Field(None, ge=0, lt=2**63, description="Go on after the result with this id.")
    edges: bool = Field(False, description="Add each instance's edges or hyperedges.")
    orientation: bool = Field(True, description="Whether to give the orientations.")


class Export(Query):
    format: Literal["jsonl", "csv", "parquet"] = Field("jsonl", description="JSON Lines, CSV or Parquet.")
    per_edge: bool = Field(False, description="A row for each edge of each orientation.")


class Grouping(Filters):
    by: Annotated[list[GroupKey], Words] = _several("Summarise by these fields, as in fairness,n or meta.KEY.")


class Plotting(Grouping):
    format: Literal["pdf", "svg", "png", "tex"] = Field("pdf", description="A plot, or a LaTeX table.")
    measure: Literal["share", "charity", "value"] = Field(
        "share", description="What a plot shows: the share that exists, the mean charity or the mean value."
    )


def explained(errors: Any) -> str:
    """Pydantic's errors in one line."""
    causes = []
    for error in errors[:5]:
        name = [step for step in error["loc"] if isinstance(step, str)][-1]
        cause = error.get("ctx", {}).get("error") or error["msg"]
        if error["type"] == "extra_forbidden":
            causes.append(f"{name[:60]!r} is not a known parameter")
        else:
            given = "" if error["type"] == "missing" else f" {repr(error['input'])[:60]}"
            causes.append(f"{name}{given}: {cause}")
    return "; ".join(causes)


class Record(Answer):
    """A stored result. Values in `edges` and numbers in `metadata` are exact."""

    orientation: NotRequired[list[str | int | None] | None]
    edges: NotRequired[list[list[str | int | float]]]
    #: In place of `edges`, if a good has more than two ends.
    hyperedges: NotRequired[list[list[list[str | int | float]]]]
    isolated: NotRequired[list[str | int]]


class Contents(NamedTuple):
    """What decides the columns of a table of results: their goals, and which of the optional keys they have."""

    goals: set[str]
    keys: set[str]


class Group(TypedDict):
    """It also has each field that was grouped by. `yes`, `no` and `unknown` count the answers to `exists`, or for a
    goal over valuations, to whether one exists under all of them. The values are there if a goal has any.

    `share` is that of `yes` among the decided, and `share_low` to `share_high` its 95% Wilson interval.
    """

    fairness: str
    goal: str
    #: In full, as in `efx sweep auto values=0,1 symmetric`.
    question: str
    jobs: int
    solved: int
    yes: int
    no: int
    unknown: int
    share: float | None
    share_low: float | None
    share_high: float | None
    min_charity: int | None
    mean_charity: float | None
    max_charity: int | None
    total_seconds: float
    max_seconds: float | None
    min_value: NotRequired[Exact | None]
    mean_value: NotRequired[Exact | None]
    max_value: NotRequired[Exact | None]
    total_value: NotRequired[Exact | None]


class Summary(TypedDict):
    groups: list[Group]
