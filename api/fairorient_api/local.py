"""The store, with the calls on results that the client makes over HTTP."""

from collections.abc import Iterator, Sequence
from typing import Any

from fairorient_api import exports
from fairorient_db.results.queries import Export, Filters, Grouping, Query, Record
from fairorient_db.store import Store


class Local(Store):
    def results(self, batch: Sequence[str], **query: Any) -> Iterator[Record]:
        return iter(self.select(batch, Query.of(**query)))

    def summary(self, batch: Sequence[str], **grouping: Any) -> list[dict[str, Any]]:
        return self.summarise(batch, Grouping.of(**grouping))

    def blocks(self, batch: Sequence[str], export: Export) -> Iterator[bytes]:
        return exports.exported(self.select(batch, exports.query_for(export)), export)

    def certificate_texts(self, batch: Sequence[str], filters: Filters) -> Iterator[bytes]:
        return iter(self.select_certificates(batch, filters))
