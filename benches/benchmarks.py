"""The benchmarks behind the docs. Each prints a table, and its ratios come from one run."""

import math
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy_sampler
from cluster import cluster, scheduler
from command import REPEATS, Run, Table, peak_megabytes, run, slots_per_second, with_threshold
from contest import contest
from design import design, short_codes
from ldpc import ldpc
from logic import logic
from page import page
from particles import bias, particles, reflection
from python_call import python_call
from traces import made_up, recordings, trace_length

MODELS = ["gaussian", "binomial", "multinomial"]
EQUAL_COSTS = "--budget energy-time --memory 12s --tail steady"
CONTEST = f"--receiver sequence {EQUAL_COSTS}"
LINKS = [
    "ckm:4,5 --threshold 58",
    "ckm:4,5 --threshold 58 --memory 400",
    "ckm:4,5 --threshold 58 --counts multinomial",
    "ckm:4,5 --receiver adaptive",
    "rlim:2,31,16 --molecules 100 --threshold 12",
    "ckm:4,5 --receiver feedback --molecules 70",
    "ckm:4,5 --receiver sequence --molecules 70",
    "socc:2,1,6 --receiver sequence --molecules 50",
    "uncoded --receiver sequence --molecules 150",
    "rlim:1,16,10 --receiver sequence --molecules 50",
    "rlim:2,31,16 --receiver sequence --molecules 40",
    "rlim:2,200,90 --receiver sequence --molecules 60",
    "ckm:16,17 --receiver feedback --molecules 70",
    "hamming:31,26 --receiver sequence --molecules 70",
    "socc:3,2,13 --receiver sequence --molecules 45",
    "ckm:64,65 --receiver feedback --molecules 70",
]


def millions(speed: float) -> str:
    return f"{speed / 1e6:.3g}" if speed < 1e9 else f"{speed / 1e6:.0f}"


def cpu(found: Run) -> float:
    return found.cpu_seconds


def numpy_speed(model: str, threshold: float, ber: float, seed: int) -> float:
    """NumPy's slots a second, once its error count has shown that it does the same job."""
    batches = 120 if model == "gaussian" else 6
    words = batches * numpy_sampler.BATCH_WORDS
    start = time.perf_counter()
    errors = numpy_sampler.bit_errors(model, threshold, batches, seed)
    seconds = time.perf_counter() - start
    expected = ber * words * numpy_sampler.MESSAGE_BITS
    if abs(errors - expected) > 7 * math.sqrt(expected):
        sys.exit(f"NumPy counted {errors} errors where {expected:.0f} were expected")
    return words * numpy_sampler.LENGTH / seconds


def side_by_side(link: str) -> float:
    """Two processes share nothing, so they show what the machine's second core can give."""
    with ThreadPoolExecutor(2) as pool:
        return sum(pool.map(slots_per_second, [link, link]))


def numpy() -> Table:
    """ckm:4,5 at 275 molecules, in million slots a second; the last two columns over one thread"""
    yield (
        "counts",
        "NumPy",
        "mcvd",
        "times NumPy",
        "portable kernel",
        "two threads",
        "two processes",
    )
    for model in MODELS:
        link = f"ckm:4,5 --counts {model}"
        row = run(f"ber {link} --precision 0.1").row
        rounds = [
            [
                numpy_speed(model, float(row["threshold"]), row["ber"], seed),
                slots_per_second(link),
                slots_per_second(link, simd="portable"),
                slots_per_second(link, threads=2),
                side_by_side(link),
            ]
            for seed in range(2 * REPEATS)
        ]
        theirs, ours, portable, *doubled = map(max, zip(*rounds, strict=True))
        speeds, gains = map(millions, [theirs, ours]), (f"{two / ours:.2f}" for two in doubled)
        yield model, *speeds, f"{ours / theirs:.0f}", millions(portable), *gains


def best_speeds(*links: str) -> list[float]:
    """The links take turns, so that a slow spell of the machine meets them all."""
    rounds = [[slots_per_second(link) for link in links] for _ in range(REPEATS)]
    return [max(speeds) for speeds in zip(*rounds, strict=True)]


def links() -> Table:
    """Binomial counts unless named, on one thread, beside NumPy's ckm:4,5 with the same counts"""
    yield "link", "million slots a second", "times NumPy"
    ber = run("ber ckm:4,5 --threshold 58").row["ber"]
    for link in LINKS:
        model = "multinomial" if "multinomial" in link else "binomial"
        rounds = [(slots_per_second(link), numpy_speed(model, 58, ber, seed)) for seed in range(3)]
        ours, theirs = map(max, zip(*rounds, strict=True))
        yield f"`{link}`", millions(ours), f"{ours / theirs:.3g}"


def algebraic() -> Table:
    """Threshold links near a word error rate of 1e-4, on one thread, beside hamming:7,4"""
    yield "link", "word error rate", "million slots a second", "of hamming:7,4"
    links = [
        "hamming:7,4 --molecules 400 --threshold 91",
        "bch:63,45 --molecules 295 --threshold 67",
        "rs:255,223 --molecules 344 --threshold 78",
    ]
    speeds = best_speeds(*links)
    for link, speed in zip(links, speeds, strict=True):
        wer = run(f"ber {link} --precision 0.2").row["wer"]
        yield f"`{link}`", f"{wer:.1e}", millions(speed), f"{speed / speeds[0]:.2f}"


def scaling() -> Table:
    """The cost of a slot of ckm:4,5 over its cost at a tenth of the memory: 400 taps, and 4,000"""
    yield "receiver", *MODELS
    for receiver in ["threshold", "per-slot", "adaptive", "feedback", "sequence"]:
        molecules = 70 if receiver in ["feedback", "sequence"] else 275
        link = f"ckm:4,5 --receiver {receiver} --molecules {molecules}"
        cells = []
        for model in MODELS:
            sizes = (f"{link} --counts {model} --memory {taps}" for taps in [40, 400, 4000])
            short, long, longest = best_speeds(*sizes)
            cells.append(f"{short / long:.1f}, {long / longest:.1f}")
        yield f"`{receiver}`", *cells


def extras() -> Table:
    """The cost of a slot of ckm:4,5, over its cost without the flag"""
    yield "flag", *MODELS
    for flag in ["--background 5", "--tail steady", "--delay 0.02", "--delay 0.05"]:
        links = [f"ckm:4,5 --counts {model}" for model in MODELS]
        speeds = [best_speeds(link, f"{link} {flag}") for link in links]
        yield f"`{flag}`", *(f"{plain / other:.2f}" for plain, other in speeds)


def responses() -> Table:
    """CPU time of `channel` for 1,000 taps"""
    yield "channel", "seconds"
    for flags in [
        "--drift 300",
        "--reaction-rate 20",
        "--channel line --drift 40",
        "--channel passive",
        "--channel duct --drift 15880 --distance 2000 --slot 0.01",
        "--channel duct --drift 1588 --radius 50 --distance 2000 --slot 0.05",
        "--channel duct --drift 5cm/s --radius 0.75mm --distance 5cm",
        "--drift 1000",
        "--transmitter-radius 5",
        "--reaction-rate 20 --drift 10",
    ]:
        yield f"`{flags}`", f"{run(f'channel {flags} --memory 1000').cpu_seconds:.2f}"


def memory() -> Table:
    """Peak memory in MB"""
    yield "run", *MODELS
    runs = {
        "a thousand words": "--words 1000",
        "two seconds of words": "--words 1e14 --max-seconds 2",
        "1e8 molecules": "--words 1e5 --molecules 1e8",
    }
    for name, flags in runs.items():
        yield name, *(f"{peak_megabytes(f'ber ckm:4,5 --counts {m} {flags}'):.0f}" for m in MODELS)


def exact() -> Table:
    """The exact method for ckm:4,5 at 5%, against the time that the sampler would need"""
    yield "counts", "molecules", "BER", "ms", "ms with the threshold search", "times less CPU"
    for model, molecules in [("gaussian", 900), ("binomial", 900)]:
        link = f"ckm:4,5 --counts {model} --molecules {molecules}"
        given, searched = (
            min((run(f"ber {flags} --method exact --threads 1") for _ in range(REPEATS)), key=cpu)
            for flags in [with_threshold(link), link]
        )
        # Wrong words are at best a Poisson count, which needs this many for 5%.
        slots = (1.96 / 0.05) ** 2 / given.row["wer"] * numpy_sampler.LENGTH
        ratio = slots / best_speeds(link)[0] / given.cpu_seconds
        times = (f"{1e3 * cpu(found):.0f}" for found in [given, searched])
        yield model, str(molecules), f"{given.row['ber']:.1e}", *times, f"{ratio:,.0f}"


def rare() -> Table:
    """The rare method at 20%, on all cores, the threshold search included"""
    yield "link", "BER", "reached", "seconds"
    for link in [
        "ckm:16,17 --molecules 3800",
        "ckm:64,65 --molecules 750 --slot 0.5",
        "socc:2,1,6 --molecules 560 --slot 0.4",
        "ckm:4,5 --molecules 1550 --memory 400",
        "ckm:4,5 --molecules 1300 --counts multinomial",
        "ckm:4,5 --molecules 260 --receiver feedback",
        "ckm:4,5 --molecules 260 --receiver sequence",
        "bch:63,45 --molecules 1900",
        "rs:255,223 --molecules 520",
        "bch:1023,513 --molecules 120",
        f"uncoded --molecules 570 {CONTEST}",
        f"rlim:1,16,10 --molecules 350 {CONTEST}",
        f"rlim:2,31,16 --molecules 350 {CONTEST}",
    ]:
        row = run(f"ber {link} --method rare --precision 0.2").row
        reached = (row["ber_high"] - row["ber_low"]) / 2 / row["ber"]
        yield f"`{link}`", f"{row['ber']:.1e}", f"±{reached:.0%}", f"{row['seconds']:.1f}"


def solve() -> Table:
    """--solve on all cores, against one point at the value found"""
    yield "link", "BER", "solved for", "value", "seconds", "CPU in points"
    for link, target, unknown in [
        ("ckm:4,5", 1e-6, "molecules"),
        ("ckm:4,5", 1e-6, "slot"),
        ("ckm:4,5", 1e-6, "distance"),
        ("ckm:4,5 --receiver feedback", 1e-6, "molecules"),
        ("ckm:4,5 --receiver adaptive", 1e-3, "molecules"),
    ]:
        runs = [run(f"ber {link} --target-ber {target} --solve {unknown}") for _ in range(REPEATS)]
        found = min(runs, key=lambda each: float(each.row["seconds"]))
        value, seconds = found.row[unknown], found.row["seconds"]
        points = found.cpu_seconds / run(f"ber {link} --{unknown} {value}").cpu_seconds
        yield f"`{link}`", f"{target:.0e}", unknown, str(value), f"{seconds:.2f}", f"{points:.0f}"


def information() -> Table:
    """Bounds on the information rate at the default precision, on one thread"""
    yield "link", "bits a slot", "between the bounds", "CPU seconds"
    for link in [
        "--molecules 275",
        "--molecules 275 --memory 400",
        "--molecules 30",
        "--molecules 30 --memory 400",
        "--molecules 25 --density 0.02 --slot 0.02 --memory 12s --tail steady",
    ]:
        found = run(f"information {link} --threads 1 --max-seconds 100")
        width = found.row["bits_per_slot_high"] - found.row["bits_per_slot_low"]
        yield f"`{link}`", f"{found.row['bits_per_slot']:.4f}", f"{width:.4f}", f"{cpu(found):.1f}"


def limit() -> Table:
    """--limit under the energy-time budget, with 12 s of memory and the tail, on one thread"""
    yield "code", "taps", "limit", "CPU seconds"
    for code in ["hamming:7,4", "repetition:5", "repetition:16"]:
        found = run(f"ber {code} {EQUAL_COSTS} --threshold 1 --words 1 --limit --threads 1")
        ends = f"{found.row['limit_low']:.1f} to {found.row['limit_high']:.1f}"
        yield f"`{code}`", str(found.row["memory"]), ends, f"{cpu(found):.1f}"


def show(title: str | None, table: Table) -> None:
    print(f"\n{title}\n")
    for index, cells in enumerate(table):
        print(f"| {' | '.join(cells)} |", flush=True)
        if index == 0:
            print("|---" * len(cells) + "|")


def main() -> None:
    every: list[Callable[[], Table]] = [numpy, links, scaling, extras, memory, exact, rare, solve]
    every += [information, limit, contest]
    every += [responses, particles, bias, reflection, logic, python_call]
    every += [algebraic, ldpc, design, short_codes, page]
    every += [cluster, scheduler]
    every += [made_up, trace_length]
    by_name = {benchmark.__name__: benchmark for benchmark in every}
    match sys.argv[1:]:
        case ["recordings", folder]:
            show(recordings.__doc__, recordings(Path(folder)))
        case names if unknown := set(names) - set(by_name):
            known = f"{', '.join(by_name)}, or recordings FOLDER"
            sys.exit(f"no benchmark {', '.join(unknown)}; choose from {known}")
        case names:
            for name in names or by_name:
                show(by_name[name].__doc__, by_name[name]())


if __name__ == "__main__":
    main()
