"""The process of `ratecheck solver`, and the JSON lines to and from it."""

import contextlib
import json
import os
import shutil
import subprocess
from typing import Any

Message = dict[str, Any]


class Error(RuntimeError):
    """Bad usage, such as an unknown claim or constant, or trouble with the program. It is never a verdict."""


def find_program() -> str:
    named = os.environ.get("RATECHECK")
    found = shutil.which(named or "ratecheck")
    if found is None:
        cause = f"RATECHECK is '{named}', which is no program" if named else "the program ratecheck is not on the PATH"
        raise Error(f"{cause}; install it, or build it with ./run and set RATECHECK to the path of build/ratecheck")
    return found


class Program:
    """It ends by itself when its input does, so it does not outlive a Python that is killed."""

    def __init__(self) -> None:
        self._path = find_program()
        try:
            self._process = subprocess.Popen([self._path, "solver"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                             stderr=subprocess.PIPE)
        except OSError as error:
            raise Error(f"cannot start {self._path}: {error.strerror}") from None
        assert self._process.stdin and self._process.stdout and self._process.stderr
        self._input, self._output, self._complaints = self._process.stdin, self._process.stdout, self._process.stderr
        # Kept, since the solver may catch the exception.
        self.error: str | None = None

    def send(self, message: Message) -> None:
        with contextlib.suppress(BrokenPipeError):  # receive() tells why
            self._input.write(json.dumps(message).encode() + b"\n")
            self._input.flush()

    def receive(self) -> Message:
        while self.error is None:
            line = self._output.readline()
            if not line:
                complaint = self._complaints.read().decode(errors="replace").strip()
                self.error = f"{self._path} ended without a result" + (f": {complaint}" if complaint else "")
            elif line.startswith(b"{"):  # else it is the rest of an answer to a run that was cut off
                message: Message = json.loads(line)
                if message["type"] != "error":
                    return message
                self.error = message["message"]
        raise Error(self.error)

    def next_turn(self) -> Message:
        """The next run, or the result. A run that was cut off may have left an answer unread."""
        while (message := self.receive())["type"] not in ("run", "result"):
            pass
        return message

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        for stream in (self._input, self._output, self._complaints):
            with contextlib.suppress(BrokenPipeError):
                stream.close()
