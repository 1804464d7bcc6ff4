"""One series, 3000 * 0.8^k, in the layouts that programs write."""

import json
import struct
from collections.abc import Callable, Sequence
from typing import NamedTuple

COUNT = 40
VALUES = [3000 * 0.8**k for k in range(COUNT)]


class Layout(NamedTuple):
    content: str | bytes
    options: tuple[str, ...] = ()


def lines(row: Callable[[int, float], str], head: str = "", foot: str = "") -> str:
    return head + "".join(row(k, v) + "\n" for k, v in enumerate(VALUES)) + foot


def wrapped(width: int, line: Callable[[int, Sequence[float]], str]) -> str:
    return "".join(line(i, VALUES[i:i + width]) + "\n" for i in range(0, COUNT, width))


def joined(values: Sequence[float], separator: str = " ", form: str = "{:.8e}") -> str:
    return separator.join(map(form.format, values))


def npy(descr: object, shape: tuple[int, ...], data: bytes, by_columns: bool = False, version: int = 1) -> bytes:
    header = repr({"descr": descr, "fortran_order": by_columns, "shape": shape}).encode() + b"  \n"
    return b"\x93NUMPY" + bytes([version, 0]) + struct.pack("<H" if version == 1 else "<I", len(header)) + header + data


def grouped(value: float, thousands: str, decimal: str) -> str:
    return f"{value:,.6f}".translate({ord(","): thousands, ord("."): decimal})


def foam_step(k: int, v: float) -> str:
    solves = (("smoothSolver", "Ux", 0.5**k), ("GAMG", "p", v), ("GAMG", "p", v / 7))
    return f"Time = {k}s\n\n" + "".join(
        f"{solver}:  Solving for {field}, Initial residual = {r:g}, Final residual = {r / 90:g}, No Iterations {k}\n"
        for solver, field, r in solves) + f"ExecutionTime = {k / 3:.2f} s  ClockTime = {k} s\n"


PAIRS = [[k, v] for k, v in enumerate(VALUES)]
RECORDS = [{"step": k, "loss": v, "lr": 0.1} for k, v in enumerate(VALUES)]
DOUBLES = struct.pack(f"<{COUNT}d", *VALUES)
STEPS = struct.pack(f"<{COUNT}d", *range(COUNT))

PRINTED = {
    "python list": Layout(f"losses = {VALUES}\n"),
    "python tuple": Layout(f"Done in 3 s\n{tuple(VALUES)}"),
    "python pairs": Layout(str([tuple(pair) for pair in PAIRS])),
    "python dict": Layout(str(dict(enumerate(VALUES)))),
    "python dicts": Layout(lines(lambda k, v: str({"loss": v, "done": False, "epoch": float(k)}))),
    "numpy scalars": Layout("[" + joined(VALUES, ", ", "np.float64({})") + "]"),
    "numpy repr": Layout("Out[3]: array([" + wrapped(4, lambda i, some: joined(some, ", ") + ",")[:-2]
                         + "],\n      dtype=float32)"),
    "numpy column": Layout("[" + joined(VALUES, "\n ", "[{:.8e}]") + "]"),
    "numpy rows": Layout(f"[[{joined(range(COUNT), ' ', '{}.')}]\n [{joined(VALUES)}]]"),
    "torch": Layout(lines(lambda k, v: f"tensor({v:.6f}, device='cuda:0', grad_fn=<MeanBackward0>)")),
    "torch after step": Layout(lines(lambda k, v: f"{k} tensor({v:.6f}, grad_fn=<MeanBackward0>)")),
    "R vector": Layout("$loss\n" + wrapped(6, lambda i, some: f"[{i + 1}] ".rjust(5) + joined(some))),
    "R loop": Layout(lines(lambda k, v: f"[1] {v:.7g}")),
    "R paste": Layout(lines(lambda k, v: f'[1] "iter {k} loss {v}"')),
    "R matrix": Layout(lines(lambda k, v: f"[{k + 1},]".rjust(5) + f" {k:4} {v:.6e}", "      [,1]         [,2]\n")),
    "R rows": Layout(wrapped(8, lambda i, some: "".join(f" [,{i + j + 1}]" for j in range(8))
                             + f"\nk {joined(range(i, i + 8), ' ', '{}')}\nloss {joined(some)}")),
    "R captions": Layout(lines(lambda k, v: f"Parameter:\n[1] 1.5 {k}.5\nFunction Value\n[1] {v:.7g}")),
    "R table": Layout(lines(lambda k, v: f'"{k + 1}" {k} {v}', '"k" "loss"\n')),
    "R dput": Layout(f"c({joined(VALUES, ', ')})"),
    "Julia show": Layout("Float32[" + joined(VALUES, ", ").replace("e+", "f").replace("e-", "f-") + "]"),
    "Julia display": Layout(lines(lambda k, v: f" {v}", "40-element Vector{Float64}:\n")),
    "Julia tuples": Layout("[" + ", ".join(f"(k = {k}, loss = {v})" for k, v in PAIRS) + "]"),
    "Julia dict": Layout(f'Dict("n" => 3, "loss" => {VALUES})'),
    "Julia matrix": Layout("[" + "; ".join(f"{k}.0 {v}" for k, v in PAIRS) + "]"),
    "MATLAB row": Layout("err =\n\n   1.0e+03 *\n\n" + wrapped(7, lambda i, some: (
        f"  Columns {i + 1} through {i + len(some)}\n\n   " + joined([v / 1000 for v in some], "  ", "{:.10f}")))),
    "MATLAB column": Layout(lines(lambda k, v: f"    {v / 1000:.10f}", "   1.0e+03 *\n\n")),
    "MATLAB loop": Layout(lines(lambda k, v: f"k =\n\n     {k}\n\nerr =\n\n   {v:.6e}\n")),
    "Octave loop": Layout(lines(lambda k, v: f"k = {k}\nerr = {v:.6e}")),
    "one row": Layout(joined(VALUES, ",")),
    "named rows": Layout(f"k,{joined(range(COUNT), ',', '{}')}\nloss,{joined(VALUES, ',')}\n"),
    "wrapped": Layout(wrapped(6, lambda i, some: joined(some))),
}

JSON = {
    "list": Layout(json.dumps(VALUES, indent=1)),
    "pairs": Layout(json.dumps(PAIRS)),
    "lists": Layout(json.dumps({"x": [1.5, 2, 3], "lr": [0.1] * COUNT, "history": {"loss": VALUES}})),
    "escaped name": Layout(json.dumps({"φ": VALUES, "ψ": VALUES[::-1]}), ("--column", "φ")),
    "records": Layout(json.dumps({"best": 0.1, "log": RECORDS + [{"step": 39, "eval_loss": 9}]}, indent=2)),
    "lines": Layout(lines(lambda k, v: json.dumps(
        {"note": f"{k % 3} of 5, 7 left", "m": {"loss": v}, "step": k}, sort_keys=k % 2 == 0))),
    "columns": Layout(json.dumps({"loss": dict(enumerate(VALUES))})),
    "split": Layout(json.dumps({"columns": ["k", "gap"], "index": list(range(COUNT)), "data": PAIRS})),
    "texts": Layout(json.dumps([{"k": str(k), "loss": str(v)} for k, v in PAIRS])),
}

NPY = {
    **{f"{order}f{size}": Layout(npy(f"{order}f{size}", (COUNT,), struct.pack(f"{order}{COUNT}{code}", *VALUES)))
       for order in "<>" for size, code in ((2, "e"), (4, "f"), (8, "d"))},
    "version 2": Layout(npy("<f8", (1, COUNT, 1), DOUBLES, version=2)),
    "rows": Layout(npy("<f8", (2, COUNT), STEPS + DOUBLES)),
    "by columns": Layout(npy("<f8", (COUNT, 2), STEPS + DOUBLES, by_columns=True)),
    "records": Layout(npy([("k", "<i2"), ("name", "<U1"), ("loss", ">f8")], (COUNT,),
                          b"".join(struct.pack("<hi", k, 65) + struct.pack(">d", v) for k, v in PAIRS))),
}

TABLES = {
    "quoted": Layout(lines(lambda k, v: f'{k},"a ""b"", 7\n8 c",{v}', "k,note,loss\n")),
    "point and comma": Layout(lines(lambda k, v: f'{k},"{grouped(v, ",", ".")}"', "k,loss\n")),
    "comma and point": Layout(lines(lambda k, v: f'{k};{grouped(v, ".", ",")}', "k;loss\n")),
    "apostrophes": Layout(lines(lambda k, v: f"{k}\t" + grouped(v, "'", "."), "k\tloss\n").encode("utf-16")),
    "narrow blanks": Layout(lines(lambda k, v: f"{k};" + grouped(v, "\u202f", ","), "k;loss\n")),
    "one grouped column": Layout(lines(lambda k, v: grouped(v, " ", ","))),
    "grouped among blanks": Layout(lines(lambda k, v: f"{k:3}  " + grouped(v, " ", ".").rjust(14), "  k  loss\n")),
    "times ten": Layout(lines(lambda k, v: f"{k},{v:.6e}".replace("e", " × 10^"), "k,loss\n")),
    "times ten among blanks": Layout(lines(lambda k, v: f"{k} {v:.6e}".replace("e", " × 10^"))),
    "flags": Layout(lines(lambda k, v: f"{k:4}{' r'[k > 9]} {v:.7e} 1.00e+00{'fh'[k % 2]}", "iter objective alpha\n")),
    "bars": Layout(lines(lambda k, v: f"{k:6}| {v:.6e}  {k / 9:.2e}", "  iter | pri res | time (s)\n")),
    "ragged": Layout(lines(lambda k, v: f"{k:5}   " + (f"{1 / k:.2e}" if k % 7 else " " * 8) + f"   {v:.6e}",
                           " Iter   Step len   Optimality\n"), ("--column", "optimality")),
    "words after": Layout(lines(lambda k, v: f"{k:6} {2 * k + 1:8} {v:14.6e}    " + ("reflect", "", "shrink in")[k % 3],
                                "Iteration  Evals      min f(x)    Procedure\n")),
    "after a display": Layout(lines(lambda k, v: f"{k} {v} 0.{k}", "n =\n\n  5\n\n[1] 7\nk loss time\n")),
    "data frame": Layout(lines(lambda k, v: f"{k:<2}  {0.1:9}  {v:12.6f}", "    step size    train loss\n")),
    "typed frame": Layout(lines(lambda k, v: f"{k + 1:4} │ {k:5}  {v:12.6f}",
                                " Row │ k      loss\n     │ Int64  Float64\n─────┼──────────────\n")),
    "several rows a step": Layout(lines(lambda k, v: f"0.1,{k},\n,{k},{v}", "lr,step,loss\n")),
    "named index": Layout(lines(lambda k, v: f"{k:<4}  {v:12.6f}", "              loss\nstep              \n")),
    "unnamed frame": Layout(lines(lambda k, v: f"{k:<2}  {v:12.6f}", "               0\n")),
}

LABELLED = {
    "more labels": Layout(lines(lambda k, v: f"iter {k} loss {v}" + (" accuracy 0.5" if k % 4 == 0 else ""))),
    "levels": Layout(lines(lambda k, v: f"2024-03-01 12:00:{k:02},123 {'INFO' if k % 5 else 'WARNING'} k={k} f={v}")),
    "thousands": Layout(lines(lambda k, v: f"iter {k}: loss = {grouped(v, ',', '.')}")),
    "spaced thousands": Layout(lines(lambda k, v: f"iter {k}: loss = {grouped(v, ' ', ',')} (ok)")),
    "times ten": Layout(lines(lambda k, v: f"iter {k}: loss = " + f"{v:.6e}".replace("e", " × 10^"))),
    "quoted": Layout(lines(lambda k, v: f'iter={k} msg="{k} rows, loss 7" loss={v}')),
    "messages": Layout(lines(lambda k, v: f"iter {k}: loss = {v}" + (f"\niter {k}: saved" if k % 9 == 0 else ""),
                             "max iter = 500\n", f"Stopped at iter 39: loss = {VALUES[-1]}\n")),
    "validation": Layout(lines(lambda k, v: f"train step {k} loss {v}" + (f"\nval step {k} loss 9e9" * (k % 5 == 0)))),
    "vectors between": Layout(lines(lambda k, v: f"iter {k} loss {v}\n[1. 2. {k}. 4. 5. 6.]")),
    "index in the name": Layout(lines(lambda k, v: f"f(x_{k}) = {v}")),
    "names first": Layout(lines(lambda k, v: f"(k, loss) = ({k}, {v})")),
    "mean and spread": Layout(lines(lambda k, v: f"[{k}]\ttrain-rmse:{v:.6f}+{v / 9:.6f}")),
    "Keras": Layout(lines(lambda k, v: f"Epoch {k}/40\n32/32 [======] - 0s {k % 3}ms/step - loss: {v:.6f}")),
    "OpenFOAM": Layout(lines(foam_step), ("--column", "GAMG:  Solving for p, Initial residual")),
}

LAYOUTS = {f"{family}: {name}": layout for family, layouts in (
    ("printed", PRINTED), ("JSON", JSON), ("npy", NPY), ("table", TABLES), ("labelled", LABELLED))
    for name, layout in layouts.items()}
