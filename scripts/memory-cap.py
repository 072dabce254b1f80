#!/usr/bin/env python3
"""Runs every command under a limit of 4 GB on its addresses, at sizes on both sides of that limit.

usage: scripts/memory-cap.py RNAMF [WORD]   (on Linux; WORD picks the lines that hold it)

Each line must run, or be refused with exit status 2 within some seconds. A run that outlasts the patience is stopped,
and counts as running. It prints a table, and takes about ten minutes.
"""
import os
import random
import resource
import shutil
import subprocess
import sys
import tempfile
import threading
import time

CAP, PATIENCE, PROMPT = 4_000_000 * 1024, 40, 15  # bytes, and seconds for a run and for a refusal
HAIRPIN, HELIX = "((((((....))))))....", "(" * 40 + "...." + ")" * 40
FAMILIES = {  # tips and structure
    "helix": (3000, HELIX), "short": (400, HELIX), "tall": (40_000, HELIX), "wide": (3000, HAIRPIN * 100),
    "huge": (20_000, HAIRPIN * 200), "long": (8, HAIRPIN * 1500), "edge": (24_000, HELIX), "middle": (800, HELIX),
    "pairs": (2000, "((((...))))"), "few": (100, "(((...)))"),
}
GIBBS = "--samples 16 --burn-in 1"
LINES = f"""
check @huge
infer @helix
infer @wide
infer @edge
infer @tall
infer @huge
infer @wide --threads 64
infer @helix --points 101
infer @helix --points 1001
infer @wide --points 21 --full
infer @wide --points 101
infer @helix --draws 50
infer @helix --draws 2000
infer @helix --refine --tolerance 1e-8
infer @helix --scale 40
infer @helix --unit nucleotide
infer @tall --unit nucleotide
infer @helix --params cohn
infer @tall --params cohn
infer @few --method exact
infer @pairs --method exact
infer @short --method gibbs {GIBBS} --checkpoint-every 1
infer @helix --method gibbs {GIBBS} --chains 1 --checkpoint-every 1
infer @middle --method gibbs --samples 400 --burn-in 1 --checkpoint-every 2
infer @helix --method gibbs --chains 256
infer @few --method gibbs --chains 256 --samples 1024
compare @short {GIBBS}
compare @helix
fit @helix
fit @helix --points 1001
fit @tall
fit @huge
support @short
support @tall
support @long
fold @wide
fold @long
fold @long --max-span 300
tree @wide --replicates 8
tree @huge
simulate -t wide.nwk -s wide.dbn
simulate -t huge.nwk -s huge.dbn --scale 30
ctbn ising -t huge.nwk --components 1000 --end +
ctbn infer spins.json
ctbn infer spins.json --block 4
ctbn infer spins.json --block 8
ctbn infer spins.json --draws 100000
ctbn infer spins.json --method exact
ctbn infer spins.json --method exact --points 1001
ctbn infer spins.json --method gibbs {GIBBS}
ctbn infer spins.json --method gibbs --chains 256
ctbn fit spins.json --max-iterations 2
ctbn fit spins.json --block 8
report kept --branch t1
"""


def random_tree(tips, rng):
    clades = [f"t{i}" for i in range(tips)]
    while len(clades) > 1:
        pair = [clades.pop(rng.randrange(len(clades))) for _ in range(2)]
        clades.append("(" + ",".join(f"{clade}:{rng.expovariate(20):.5f}" for clade in pair) + ")")
    return clades[0] + ";"


def prepare():
    for name, (tips, structure) in FAMILIES.items():
        for ending, text in ("nwk", random_tree(tips, random.Random(1))), ("dbn", structure):
            with open(f"{name}.{ending}", "w") as file:
                file.write(text)
        subprocess.run([rnamf, *f"simulate -q -t {name}.nwk -s {name}.dbn --only alignment.fasta -o {name}".split()], check=True)
    subprocess.run([rnamf, *"infer -q --params rfam".split(), *spelled("@helix"), "-o", "kept"], check=True)
    with open("spins.json", "w") as file:
        subprocess.run([rnamf, *"ctbn ising -t helix.nwk --end +".split()], stdout=file, check=True)


def spelled(word):
    name = word[1:]
    return ["-t", f"{name}.nwk", "-s", f"{name}.dbn", "-a", f"{name}/alignment.fasta"] if word[0] == "@" else [word]


def attempt(line):
    """Prints how a line fared, and returns whether that was well."""
    words = [part for word in line.split() for part in spelled(word)]
    if not line.startswith(("check", "report", "ctbn ising")):
        words += ["--quiet", "--force", "-o", "out"]
    start = time.monotonic()
    with open("log", "w+") as log:
        limit = lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
        child = subprocess.Popen([rnamf, *words], stdout=subprocess.DEVNULL, stderr=log, preexec_fn=limit)
        timer = threading.Timer(PATIENCE, child.terminate)
        timer.start()
        _, status, usage = os.wait4(child.pid, 0)
        timer.cancel()
        log.seek(0)
        said = log.read()
    status, seconds = os.waitstatus_to_exitcode(status), time.monotonic() - start
    last = said.strip().rpartition("\n")[2]
    if status == 0 or "interrupted" in said:
        outcome = "runs" if status == 0 else "still runs"
    elif status == 2 and "goroutine" not in said and seconds < PROMPT:
        outcome = "refused: " + last[:130]
    else:
        outcome = "FAULT: " + (said[:130] if "goroutine" in said else last[:130])
    print(f"| {line} | {seconds:.0f} s | {usage.ru_maxrss // 1000} MB | {' '.join(outcome.split())} |", flush=True)
    return not outcome.startswith("FAULT")


if len(sys.argv) < 2:
    sys.exit(__doc__)
rnamf = os.path.abspath(shutil.which(sys.argv[1]) or sys.argv[1])
with tempfile.TemporaryDirectory() as scratch:
    os.chdir(scratch)
    prepare()
    results = [attempt(line) for line in LINES.strip().split("\n") if "".join(sys.argv[2:]) in line]
print(f"{sum(results)} of {len(results)} lines run or are refused")
sys.exit(not all(results))
