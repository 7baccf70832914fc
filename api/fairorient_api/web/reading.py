"""The flags that say how to read a file, as parameters. The submit page has a field for each."""

from typing import Any, NamedTuple

from pydantic import Field

from fairorient.formats.options import AGENTS_IN, FORMATS, REPEATS
from fairorient_api.web.parameters import Strict


def _text(description: str) -> Any:
    return Field(None, max_length=255, description=description)


def _word(description: str, words: tuple[str, ...]) -> Any:
    return Field(None, description=description, json_schema_extra={"enum": list(words)})


class Reading(Strict):
    format: str | None = _word("Of the body; `jsonl` unless there is a `filename`.", FORMATS)
    encoding: str | None = _text("The code page, such as cp1251 or gbk.")
    delimiter: str | None = _text("What parts cells, or tab or space.")
    decimal: str | None = _word("The decimal mark of a table.", ("point", "comma"))
    header: bool | None = Field(None, description="Whether a table has a header.")
    sheet: str | None = _text("The sheet of a workbook.")
    source_column: str | None = _text("One end, by name or number.")
    target_column: str | None = _text("The other end.")
    value_column: list[str] = Field([], description="The column with the value. Twice: the source's, the target's.")
    split_by: str | None = _text("An instance for each entry of this column.")
    repeats: str | None = _word("Repeated edges stay parallel goods, merge, or pair as opposite arcs.", REPEATS)
    agents_in: str | None = _word("Read a table of valuations, with the agents there.", AGENTS_IN)
    hash_names: bool | None = Field(None, description="Whether a line that starts with # is data, or a comment.")
    unweighted: bool = Field(False, description="Make every value 1.")
    bipartite: bool = Field(False, description="The two columns number two sides, each from 1.")

    def flags(self) -> dict[str, Any]:
        """Those that were given, by their names in `ReadOptions`."""
        given = self.model_dump(include=set(Reading.model_fields), exclude_defaults=True)
        if "value_column" in given:
            given["value_columns"] = tuple(given.pop("value_column"))
        return given


class FormField(NamedTuple):
    name: str
    flag: str
    hint: str | None
    #: The words shown for each value. Empty where any text may be given.
    choices: dict[str, str]


def form_fields() -> list[FormField]:
    schema = Reading.model_json_schema()["properties"]
    fields = []
    for name, about in Reading.model_fields.items():
        flag = name.replace("_", "-")
        choices = {word: word for word in schema[name].get("enum", ())}
        if about.annotation in (bool, bool | None):
            choices["true"] = f"--{flag}"
        if about.annotation == bool | None:
            choices["false"] = f"--no-{flag}"
        fields.append(FormField(name=name, flag=f"--{flag}", hint=about.description, choices=choices))
        if about.annotation == list[str]:
            fields.append(fields[-1]._replace(flag=f"a second --{flag}"))
    return fields
