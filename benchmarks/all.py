"""Every benchmark, or those named. The results are kept in docs/benchmarks.md.

python run.py python benchmarks/all.py [PART ...]
"""

import importlib
import os
import sys
import warnings

PARTS = ("speed", "scaling", "lessons", "robustness", "false_alarms", "diagnosis", "reading")

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no benchmark {unknown.pop()!r}. Choose from: {', '.join(PARTS)}.")
    for threads in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):  # before NumPy is loaded
        os.environ[threads] = "1"
    warnings.filterwarnings("ignore", module="|".join([*PARTS, "measuring", "stocks"]))
    for part in sys.argv[1:] or PARTS:
        print(f"\n## {part}\n", flush=True)
        importlib.import_module(part).main()
