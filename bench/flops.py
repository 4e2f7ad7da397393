"""The floating-point operations that floqscan's kernels execute, and the time that they take.

Hardware counters are often absent. So PoCL is asked to keep each kernel's optimised LLVM code, and
a copy that counts its own arithmetic takes the kernel's place in the cache. Each lane counts, busy
or not: 1 for a sum, product, quotient or root, and 2 for a fused multiply-add."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np

from processes import run_process
from tools import Floqscan, Setup, installed

CLANG = "clang-15"  # must read the LLVM code of PoCL
ARITHMETIC = re.compile(
    r"= (?:f(?:add|sub|mul|div) |(?:tail )?call [^@]*?(?=[^@]*@llvm\.(?:(fma|fmuladd)|sqrt)\.))"
    r"[a-z ]*?(?:<(\d+) x )?double"
)
BLOCK_END = re.compile(r"  (br|ret|switch) ")


def operations_in(instruction: str) -> int:
    found = ARITHMETIC.search(instruction)
    return (2 if found[1] else 1) * int(found[2] or 1) if found else 0


def with_counters(code: str) -> str:
    """Each basic block adds its operations to a global as it ends."""
    lines, pending = [], 0
    for number, line in enumerate(code.splitlines()):
        pending += operations_in(line)
        if pending and BLOCK_END.match(line):
            lines += [
                f"  %before.{number} = load volatile i64, i64* @operations",
                f"  %after.{number} = add i64 %before.{number}, {pending}",
                f"  store volatile i64 %after.{number}, i64* @operations",
            ]
            pending = 0
        lines.append(line)
    return "\n".join([*lines, "@operations = global i64 0\n"])


def compile_with(*command: object, source: str = "") -> str:
    done = subprocess.run(list(map(str, command)), input=source, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"Cannot count operations: {command[0]} says\n{done.stderr[:2000]}")
    return done.stdout


def insert_meter(kernel: Path, totals: Path) -> None:
    inner = kernel.rename(kernel.with_suffix(".inner"))
    names = {"KERNEL": inner, "TOTALS": totals, "ENTRY": f"_pocl_kernel_{kernel.stem}_workgroup"}
    flags = [f'-D{name}="{value}"' for name, value in names.items()]
    meter = Path(__file__).with_name("meter.c")
    compile_with("gcc", "-O2", "-fopenmp", "-shared", "-fPIC", *flags, meter, "-o", kernel, "-ldl")


def insert_counters(kernel: Path) -> None:
    as_it_is = CLANG, "-Xclang", "-disable-llvm-passes", "-march=native", "-x", "ir"
    code = compile_with(*as_it_is, "-S", "-emit-llvm", kernel.with_name("parallel.bc"), "-o", "-")
    library = "-O0", "-shared", "-fPIC", "-o", kernel.with_suffix(".inner")
    compile_with(*as_it_is, "-", *library, source=with_counters(code))


def count_and_time(tool: Floqscan, tolerance: float) -> tuple[float, float]:
    """Operations and seconds for each point of an eighth of the rows, on one core."""
    cache, side = tool.setup.home / "cache" / "metered", tool.work.side
    shutil.rmtree(cache, ignore_errors=True)
    tool.cache.mkdir(parents=True, exist_ok=True)  # for the result
    rows, totals = side // 8 + 1, cache / "totals"

    def run(**more: str) -> list[float]:
        cache.mkdir(exist_ok=True)
        np.zeros(2).tofile(totals)
        command = tool.command((rows, side), tolerance)
        run_process(*command, cache=cache, POCL_MAX_PTHREAD_COUNT="1", **more)
        return list(np.fromfile(totals) / (rows * side))

    run(POCL_LEAVE_KERNEL_COMPILER_TEMP_FILES="1")
    kernels = [code.with_name(f"{code.parts[-3]}.so") for code in cache.rglob("parallel.bc")]
    for kernel in kernels:
        insert_meter(kernel, totals)
    seconds = min(run()[0] for _ in range(tool.setup.repeats))
    for kernel in kernels:
        insert_counters(kernel)
    if not (operations := run()[1]):
        raise SystemExit("Cannot count operations: no kernel was taken from PoCL's cache")
    return operations, seconds


def peak_rate(setup: Setup) -> float:
    return float(run_process(installed(setup, "peak"), cache=setup.home / "cache").stdout)
