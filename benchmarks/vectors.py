"""Counts the floating-point arithmetic in the machine code of the milling sequence's loop, by operand width.

Run it as `python -m benchmarks.vectors`, on x86-64 or ARM64.
"""

import os
import re
import tempfile
from collections import Counter

from benchmarks import lines
from icemill.dynamics.stepping.compiler import compiled_loop
from icemill.dynamics.stepping.integrator import integrate

X86 = r"\bv?(?:add|sub|mul|div|min|max|fn?m(?:add|sub)\d+)([sp])d\s.*%([xyz])mm\d+"
ARM = r"\bf(?:add|sub|mul|div|mla|mls|madd|msub)(\.2d)?\s+(v|d)\d+"
X86_DOUBLES = {"x": 2, "y": 4, "z": 8}


def main() -> None:
    # Numba cannot show code that came from its cache.
    with tempfile.TemporaryDirectory() as os.environ["ICEMILL_CACHE"]:
        problem = lines.problem(lines.shaftline(12), 4)
        integrate(problem, 1e-3)
    (assembly,) = compiled_loop(problem.system.equations).inspect_asm().values()
    loop = assembly.partition("func_end0")[0]
    widths = Counter(1 if kind == "s" else X86_DOUBLES[register] for kind, register in re.findall(X86, loop))
    widths += Counter(2 if register == "v" else 1 for _, register in re.findall(ARM, loop))
    for doubles, count in sorted(widths.items()):
        print(f"{count} instructions on {doubles} double{'s' * (doubles > 1)} at a time")
    print(f"=> {1 - widths[1] / widths.total():.0%} of the loop's arithmetic instructions are SIMD")


if __name__ == "__main__":
    main()
