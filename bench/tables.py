"""The measurements as Markdown."""

from collections.abc import Iterable

from basics import cores
from records import Record, Records
from workloads import Entry, Workload

Results = list[tuple[Workload, Records]]
PEERS = ("heyoka", "odeint", "clODE", "diffrax", "SciPy")
SPECIALISTS = ("Newton in C", "CVODE")


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_head(*names: str) -> None:
    print_row(*names)
    print("|---" * len(names) + "|")


def print_table(title: str, head: Iterable[str], rows: list[list[str]], note: str) -> None:
    if rows:
        print(f"## {title}\n")
        print_head(*head)
        for row in rows:
            print_row(*row)
        print(f"\n{note}\n")


def figure(value: float, digits: int = 3) -> str:
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.0f}" if rounded >= 10 ** (digits - 1) else f"{rounded:#.{digits}g}"


def setting(tolerance: float | None) -> str:
    return f"{tolerance:.0e}" if tolerance else "default"


def routes(work: Workload) -> list[tuple[str, Entry]]:
    """floqscan's entries at equal error, each with a name for its row."""
    ours = [entry for entry in work.entries if entry.tool == "floqscan" and entry.tolerance]
    return [(work.name + entry.label.removeprefix("floqscan"), entry) for entry in ours]


def records_of(tool: str, work: Workload, records: Records) -> list[Record]:
    return [records[entry.label] for entry in work.entries if entry.tool == tool]


def ratio(tool: str, work: Workload, records: Records, ours: float) -> str:
    theirs = records_of(tool, work, records)
    if tool in work.unfit or any(record.unable for record in theirs):
        return "cannot"
    timed = [record for record in theirs if record.seconds]
    if not timed:
        return ""
    best = min(timed, key=lambda record: record.seconds)
    return f"{figure(best.seconds / ours, 2)} ({figure(best.solving / ours, 2)})"


def print_summary(results: Results) -> None:
    rows = []
    for work, records in results:
        for name, entry in routes(work):
            if ours := records[entry.label].seconds:
                ratios = [ratio(tool, work, records, ours) for tool in PEERS]
                others = [(tool, ratio(tool, work, records, ours)) for tool in SPECIALISTS]
                ratios.append(", ".join(f"{tool}: {text}" for tool, text in others if text))
                if any(ratios):
                    rows.append([name, figure(ours), *ratios])
    note = (
        f"A peer's time over floqscan's, for whole processes on {cores()} cores with warm caches.\n"
        "In brackets is the peer's solve alone, over floqscan's whole process."
    )
    print_table("Summary", ["workload", "floqscan: seconds", *PEERS, "others"], rows, note)


def speed_row(work: Workload, entry: Entry, record: Record, ours: float) -> list[str]:
    is_whole = record.shape == [work.side, work.side]
    return [
        entry.label + ("" if is_whole else ", from {} x {}".format(*record.shape)),
        setting(record.tolerance),
        f"{record.error:.1e}",
        *([] if work.reference else [f"{record.agreement:.1%}"]),
        figure(record.seconds),
        "" if entry.tool == "floqscan" else figure(record.solving),
        figure(1e6 * record.solving * cores() / work.side**2),
        f"{record.megabytes:.0f}",
        figure(record.seconds / ours) if ours else "",
    ]


def speed_note(work: Workload, records: Records) -> str:
    where = "a subgrid of {0} x {0}".format(min(work.side, work.judged_side))
    floor = f" (to at least {work.floor:g})" if work.floor else ""
    lines = [f"The error is the worst relative one{floor} on {where}."]
    if not work.reference:
        lines = [
            f"The error is the upper quartile of the exponent's, at periodic points of {where}."
        ]
    reasons = work.unfit | {label: each.unable for label, each in records.items() if each.unable}
    for reason in dict.fromkeys(reasons.values()):
        lines.append(f"{', '.join(k for k in reasons if reasons[k] == reason)}: {reason}.")
    for entry in work.entries:
        if entry.is_on_request and not records[entry.label].seconds:
            lines.append(f"{entry.tool} takes minutes, and runs only with `--tool {entry.tool}`.")
    return "\n".join(lines)


def print_speed(work: Workload, records: Records) -> None:
    ours = records[work.entries[0].label].seconds
    timed = [entry for entry in work.entries if records[entry.label].seconds]
    rows = [speed_row(work, entry, records[entry.label], ours) for entry in timed]
    head = ["tool", "tolerance", "error", *([] if work.reference else ["same attractor"])]
    head += ["seconds", "solve alone", "core µs per point", "MB", "time over floqscan's"]
    print_table(f"{work.title}, {work.side} x {work.side}", head, rows, speed_note(work, records))


def print_starts(results: Results) -> None:
    tools, rows = ("floqscan", *PEERS, *SPECIALISTS), []
    for work, records in results:
        firsts = [next(iter(records_of(tool, work, records)), Record()) for tool in tools]
        cells = [f"{figure(r.cold, 2)} / {figure(r.warm, 2)}" if r.cold else "" for r in firsts]
        if any(cells):
            rows.append([work.name, *cells])
    note = "Seconds for a whole process on one point, with empty caches / with warm ones."
    print_table("Start-up", ["workload", *tools], rows, note)


def print_kernels(results: Results) -> None:
    counted = [(name, each[entry.label]) for work, each in results for name, entry in routes(work)]
    counted = [(name, record) for name, record in counted if record.operations]
    peak, rows = max((record.peak_rate for _, record in counted), default=0), []
    for name, record in counted:
        rate = record.operations / record.kernel_seconds
        cells = record.operations, 1e6 * record.kernel_seconds, rate / 1e9
        rows.append([name, *map(figure, cells), f"{rate / peak:.0%}"])
    head = "workload", "operations per point", "kernel µs per point", "GFLOP/s", "share of the peak"
    note = f"On one core, whose measured peak is {peak / 1e9:.1f} GFLOP/s."
    print_table("The kernels' arithmetic", head, rows, note)


def print_all(results: Results) -> None:
    print_summary(results)
    for work, records in results:
        print_speed(work, records)
    print_starts(results)
    print_kernels(results)
