"""Compiles the GPU form of each analysis for NVIDIA and AMD, and reports registers and spills.

This runs no GPU: it shows only that the kernels compile for one, and how they fit.
"""

import os
import re
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from program import floqscan

PTXAS = Path(sysconfig.get_path("purelib")) / "nvidia" / "cuda_nvcc" / "bin" / "ptxas"
LIBCLC = Path("/usr/lib/clc")

# These must not spill on sm_80, in either precision.
LEAN = [
    ("sir-seasonal", "R0"),
    ("sir-seasonal", "growth_rate"),
    ("sir-seasonal", "final_size"),
    ("seir-seasonal", "R0"),
    ("seir-seasonal", "R0(method=floquet)"),
    ("seir-seasonal", "growth_rate(method=floquet)"),
    ("seir-seasonal", "final_size"),
    ("seir-seasonal", "peak(I)"),
    ("seir-fixed-latency", "R0"),
    ("seir-fixed-latency", "growth_rate"),
    ("seir-fixed-latency", "R0(method=quadrature)"),
    ("seir-fixed-latency", "final_size"),
]
OTHERS = [
    ("dengue-aquatic", "R0"),
    ("seir-seasonal", "abs(multipliers[1])"),
    ("seir-seasonal", "reproductive_value(I)"),
    ("matrix-two-season", "R0"),
    ("dengue-sei-seir", "with(final_size(Hs), eps_v=1e-7)"),
    ("sir-vital", "max_re"),
    ("seir-measles", "orbit_multiplier"),
    ("seir-measles", "lyapunov"),
    ("measles-seir-linear", "survival(I)"),
    ("sis-stochastic", "extinction_rate"),
    ("patches-seasonal", "R0"),
]


def run(*command):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def kernels_of(model, output, precision, folder):
    """The sources that the program builds, less that of its known-answer test."""
    env = {"FLOQSCAN_SOURCES": folder, "FLOQSCAN_LANES": "1"}
    floqscan("eval", model, "--compute", output, "--precision", precision, env=env)
    texts = {path: path.read_text() for path in sorted(Path(folder).glob("*.cl"))}
    wanted = f"-DSINGLE={int(precision == 'single')}"
    return [path for path, text in texts.items() if wanted in text and "selftest" not in text]


def assembly(source, target, processor, library):
    options = re.findall(r"-D\S+|-cl-\S+", source.read_text().partition("\n")[0])
    linking = ["-Xclang", "-mlink-builtin-bitcode", "-Xclang", LIBCLC / library]
    result = source.with_suffix(f".{processor}")
    flags = ["-cl-std=CL1.2", "-O3", "-w", "-S", "-nogpulib", "-target", target, *options, *linking]
    choice = f"-march={processor}" if "nvptx" in target else f"-mcpu={processor}"
    run("clang-15", *flags, choice, source, "-o", result)
    return result


def numbers(pattern, text):
    return [int(found) for found in re.findall(pattern, text)]


def on_nvidia(source):
    """Registers, bytes spilled, and bytes of stack."""
    ptx = assembly(source, "nvptx64-nvidia-nvcl", "sm_80", "nvptx64--nvidiacl.bc")
    report = run(PTXAS, "-v", "-arch=sm_80", ptx, "-o", os.devnull)
    spilled = sum(numbers(r"(\d+) bytes spill stores", report))
    return (
        max(numbers(r"Used (\d+) reg", report)),
        spilled,
        sum(numbers(r"(\d+) bytes stack", report)),
    )


def on_amd(source):
    """Vector registers, and bytes of scratch memory, which holds the spills and the stack."""
    text = assembly(
        source, "amdgcn-mesa-mesa3d", "gfx906", "gfx906-amdgcn-mesa-mesa3d.bc"
    ).read_text()
    return max(numbers(r"; NumVgprs: (\d+)", text)), max(numbers(r"; ScratchSize: (\d+)", text))


def measure(case):
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for source in kernels_of(*case, folder):
            files = re.findall(r'#line 1 "(\w+)\.cl"', source.read_text())
            name = files[-2] + (" (stiff)" if "rosenbrock" in files else "")
            rows.append((*case, name, *on_nvidia(source), *on_amd(source)))
    assert rows, case
    return sorted(rows)


def main():
    cases = [(*case, precision) for case in LEAN for precision in ("double", "single")]
    cases += [(*case, "double") for case in OTHERS]
    cases = [case for case in cases if all(word in " ".join(case) for word in sys.argv[1:])]
    print("| model | output | precision | kernel | sm_80 | spilled | stack | gfx906 | scratch |")
    print("|---" * 9 + "|")
    spilling = []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for row in (row for rows in pool.map(measure, cases) for row in rows):
            print("| " + " | ".join(map(str, row)) + " |", flush=True)
            spilling += [row[:3]] if row[:2] in LEAN and row[5] else []
    assert not spilling, f"these spill on sm_80: {spilling}"


if __name__ == "__main__":
    main()
