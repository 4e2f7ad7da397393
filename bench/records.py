"""What has been measured, kept as JSON so that any part of it can be measured again alone."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from workloads import Workload


@dataclass
class Record:
    """Of one entry for one workload. Times are in seconds, and 0 stands for not measured."""

    unable: str = ""  # the reason
    tolerance: float | None = None
    error: float = 0
    agreement: float = 0
    shape: list[int] = field(default_factory=list)  # of the grid that was timed
    seconds: float = 0  # the whole process, for the whole grid
    solving: float = 0
    megabytes: float = 0
    cold: float = 0
    warm: float = 0
    precision: list[list[float]] = field(default_factory=list)  # errors, and core time per point
    operations: float = 0  # of floqscan's kernels, per point
    kernel_seconds: float = 0  # of one core, per point
    peak_rate: float = 0  # of one core


Records = dict[str, Record]  # by the entry's label


def path_of(home: Path, work: Workload) -> Path:
    return home / "results" / f"{work.name}-{work.side}.json"


def load(home: Path, work: Workload) -> Records:
    path = path_of(home, work)
    kept = json.loads(path.read_text()) if path.exists() else {}
    return {entry.label: Record(**kept.get(entry.label, {})) for entry in work.entries}


def save(home: Path, work: Workload, records: Records) -> None:
    path = path_of(home, work)
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({label: asdict(each) for label, each in records.items()}, indent=1))
