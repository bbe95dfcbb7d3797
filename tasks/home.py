"""Where things are in a home."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Home:
    root: Path

    @property
    def config(self) -> Path:
        return self.root / "casecast.toml"

    @property
    def published(self) -> Path:
        return self.root / "casecast.duckdb"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def kept(self) -> Path:
        """Earlier published files that hold an analyst's work."""
        return self.root / "kept"

    @property
    def private(self) -> Path:
        return self.root / "private"

    @property
    def store(self) -> Path:
        return self.private / "store.duckdb"

    @property
    def versions(self) -> Path:
        return self.private / "published"

    @property
    def raw(self) -> Path:
        return self.private / "raw"

    @property
    def analyses(self) -> Path:
        return self.private / "analyses"

    @property
    def prefect(self) -> Path:
        return self.private / "prefect"

    @property
    def logs(self) -> Path:
        return self.private / "logs"

    @property
    def journal(self) -> Path:
        return self.private / "last-runs.json"

    @property
    def sent_bulletins(self) -> Path:
        return self.private / "sent-bulletins.json"

    @property
    def generated(self) -> Path:
        """The demo's made-up files."""
        return self.root / "generated"

    @property
    def generated_marker(self) -> Path:
        """Exists in a demo's home, which never takes real data."""
        return self.root / "GENERATED-DATA.txt"
