#!/usr/bin/env python3
"""What the compiler can show of the CUDA kernels: registers, spills, and the occupancy that they allow."""

import re
import subprocess
import tempfile

from common import ROOT, header, output_of, row

THREADS, REGISTERS, MOST_WARPS = 128, 65536, 64
PATTERN = r"properties for (_ZN6gantry\S+)\s+(\d+) bytes stack frame, (\d+) bytes spill stores.*?Used (\d+) registers"


def occupancy(registers: int) -> int:
    """In percent, by registers alone, which are handed out in eights."""
    blocks = REGISTERS // (-(-registers // 8) * 8 * THREADS)
    return 100 * min(blocks * THREADS // 32, MOST_WARPS) // MOST_WARPS


if __name__ == "__main__":
    header("Architecture", "Kernel", "Registers", "Stack and spill bytes", "Occupancy, %")
    with tempfile.TemporaryDirectory() as folder:
        for architecture in ("sm_80", "sm_90"):
            flags = ["-std=c++20", "-O3", "--fmad=false", "--expt-relaxed-constexpr", "-Xptxas=-v", "-I.", "-Iinclude"]
            command = [
                "nvcc",
                *flags,
                f"-arch={architecture}",
                "-cubin",
                "kernels/cuda/cuda_evaluator.cu",
                "-o",
                f"{folder}/k",
            ]
            log = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
            for symbol, stack, spills, registers in re.findall(PATTERN, log, re.DOTALL):
                name = re.sub(r"\w+::|^void ", "", output_of("c++filt", symbol).split("(")[0])
                row(architecture, f"`{name}`", registers, int(stack) + int(spills), occupancy(int(registers)))
