"""The protocol itself, without the package."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

import pytest

COMMAND = [os.environ["RATECHECK"], "solver"]
SAMPLE = Path(__file__).resolve().parents[1] / "formats/protocol-1.jsonl"
REQUEST = '{"format": 1, "claim": "gd-convex", "trials": 1}\n'


def without_floats(value: Any) -> Any:
    """They depend on the function that is drawn."""
    if isinstance(value, list):
        return [without_floats(item) for item in value]
    return float if isinstance(value, float) else value


def assert_like(message: dict[str, Any], sample: dict[str, Any]) -> None:
    for key in sample.keys() - {"summary"}:
        assert without_floats(message[key]) == without_floats(sample[key]), key


def test_a_client_of_format_1_is_still_understood() -> None:
    request, start, *run, result = map(json.loads, SAMPLE.read_text().splitlines())
    with subprocess.Popen(COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1) as program:
        assert program.stdin and program.stdout
        print(json.dumps(request["client"]), file=program.stdin)
        while (turn := json.loads(program.stdout.readline()))["type"] == "run":
            assert_like(turn, start["program"])
            for line in run:
                if "client" in line:
                    print(json.dumps(line["client"]), file=program.stdin)
                else:
                    assert_like(json.loads(program.stdout.readline()), line["program"])
        assert_like(turn, result["program"])
    assert program.returncode == 0


@pytest.mark.parametrize("lines, cause", [
    ("", "standard input ended after 0 lines"),
    (REQUEST, "standard input ended after 1 lines"),
    ('{"format": 2, "claim": "gd-convex"}', "this release reads up to format 1"),
    ('{"format": 1, "claim": "gd-convex", "trails": 1}', "unknown key 'trails'"),
    ('{"format": 1, "claim": "gd-convex", "trials": 2.5}', "a whole number"),
    ('{"format": 1, "method": "gd"}', "'class' is missing"),
    (REQUEST + "iteration 1: loss 0.5", "line 2 of standard input"),
    (REQUEST + '{"type": "grad", "x": [1]}', "'grad' is none of iterate, end, constant, value, gradient"),
    (REQUEST + '{"type": "iterate", "x": [[1]]}', "expected numbers"),
    (REQUEST + '{"type": "prox_h", "x": [1]}', "'t' is missing"),
    (REQUEST + '{"type": "end", "fault": "holds", "message": ""}', "'holds' is none of bad_iterate"),
])
def test_a_bad_line_ends_the_check_with_an_error(lines: str, cause: str) -> None:
    done = subprocess.run(COMMAND, input=lines, capture_output=True, text=True, check=False)
    last = json.loads(done.stdout.splitlines()[-1])
    assert (done.returncode, last["type"]) == (2, "error")
    assert cause in last["message"] and cause in done.stderr


def test_counts_as_doubles_an_empty_list_and_a_bare_fault_are_understood() -> None:
    lines = '{"format": 1, "claim": "gd-convex", "trials": 20.0, "set": []}\n{"type": "end", "fault": "timed_out"}'
    done = subprocess.run(COMMAND, input=lines, capture_output=True, text=True, check=False)
    assert json.loads(done.stdout.splitlines()[-1])["outcome"] == "timed_out"


def test_a_failure_has_exit_code_1_and_a_hang_is_not_run_again() -> None:
    lines = REQUEST + '\r\n{"type": "end", "fault": "timed_out", "message": "no reply"}\r\n'
    done = subprocess.run(COMMAND, input=lines, capture_output=True, text=True, check=False)
    run, result = map(json.loads, done.stdout.splitlines())
    assert (done.returncode, result["outcome"], result["start"]) == (1, "timed_out", pytest.approx(run["x"]))
