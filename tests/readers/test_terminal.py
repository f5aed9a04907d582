"""What happens only on a terminal: colour, completion, history and Ctrl-C."""

import os
import pty
import select
import subprocess
import termios
import time

# The line editor turns bracketed paste on when it begins to read.
PROMPT = "\x1b[?2004h"


class Terminal:
    def __init__(self, command, **environment):
        self.pid, self.descriptor = pty.fork()
        if self.pid == 0:
            termios.tcsetwinsize(0, (40, 120))
            os.execve(command[0], command, {"TERM": "xterm", **environment})
        self.unread = b""

    def type(self, keys):
        os.write(self.descriptor, keys.encode())

    def until(self, wanted):
        """What appears before the wanted text."""
        while wanted.encode() not in self.unread:
            assert select.select([self.descriptor], [], [], 60)[0], self.unread
            self.unread += os.read(self.descriptor, 4096)
        before, _, self.unread = self.unread.partition(wanted.encode())
        return before.decode()

    def status(self):
        return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])


def test_colour_unless_it_is_declined(program):
    command = [program, "run", os.devnull, "-e", "check 1 == 2; show nothing"]
    for environment, is_coloured in [({}, True), ({"NO_COLOR": "1"}, False)]:
        for shown, end in [(command[:-1] + ["check 1 == 2"], "left"), (command, "declared")]:
            terminal = Terminal(shown, **environment)
            assert ("\x1b[1m" in terminal.until(end)) == is_coloured
            assert terminal.status() in (1, 2)


def test_the_prompt_completes_remembers_and_survives_ctrl_c(program, tmp_path):
    terminal = Terminal([program, "repl"], XDG_STATE_HOME=str(tmp_path))
    dialogue = [
        ("param velocity = 21\r", "\n"),
        ("2*veloc\t\r", "= 42"),
        ("\x1b[A + 1\r", "= 43"),
        ("R(s) + nonsense\r", "error"),
        ("sum(k in 1..900000, exp(k*t)*sqrt(k))\r", "\n"),
    ]
    for keys, answer in dialogue:
        terminal.until(PROMPT)
        terminal.type(keys)
        terminal.until(answer)
    # The terminal sends the signal only once the line editor has let go of it.
    while not termios.tcgetattr(terminal.descriptor)[3] & termios.ISIG:
        time.sleep(0.01)
    time.sleep(0.3)
    terminal.type("\x03")
    terminal.until("interrupted")
    for keys, answer in [("velocity + 1\r", "= 22"), ("\x04", "\n")]:
        terminal.until(PROMPT)
        terminal.type(keys)
        terminal.until(answer)
    assert terminal.status() == 0

    terminal = Terminal([program, "repl"], XDG_STATE_HOME=str(tmp_path))
    terminal.until(PROMPT)
    terminal.type("\x1b[A")
    terminal.until("velocity + 1")
    terminal.type("\x15\x04")
    assert terminal.status() == 0


def test_bash_completes_a_command(semimark):
    script = semimark("completions", "bash")
    script += 'COMP_WORDS=(semimark tab); COMP_CWORD=1; _semimark semimark tab; echo "$COMPREPLY"'
    assert subprocess.check_output(["bash"], input=script, text=True) == "table\n"
