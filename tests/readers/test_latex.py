"""pdflatex, with amsmath alone, compiles what we write and keeps it on the page."""

import re
import subprocess

ODD_MODEL = """
param Größe, Ж, omicron, Alpha, my_long_rate, x_1_b, e, theta, delta
states a_b, été, 7
down 7
start a_b with 1/3, été with 2/3
clock my_clock ~ mixture(1/2: exponential(Größe), 1/2: erlang(2, Ж))
a_b -> été on my_clock
été -> 7 rate omicron + Alpha*my_long_rate
show e*exp(-x_1_b*t)*theta*heaviside(t - 1), delta*dirac(t), 3^400/7, -inf, (x_1_b^2)^3
show mean(mixture(1/2: exponential(e), 1/2: exponential(2))), subs(MTTF, Ж = 1) # 100% {odd}
check MTTF == 1
refute MTTF > 0
"""


def compile_latex(folder, fragments):
    body = "\n".join(fragments)
    head = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (folder / "all.tex").write_text(f"{head}\n{body}\n\\end{{document}}\n")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "all.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    log = (folder / "all.log").read_text(errors="replace")
    assert "Missing character" not in log
    assert "Overfull \\vbox" not in log
    excesses = re.findall(r"Overfull \\hbox \((\d+)\.\d+pt too wide\)(.*)", log)
    assert [excess for excess in excesses if int(excess[0]) > 40] == []


def test_the_examples_with_their_steps(semimark, examples, tmp_path):
    compile_latex(tmp_path, [semimark("run", x, "--steps", "--format=latex") for x in examples])


def test_inverses_tables_and_odd_names(semimark, inversions, tmp_path):
    commands = [[*command, "--at=1", "--digits=70"] for _, command in inversions] + [
        ["invert", "1/((s + a)*(s^3 + b*s + 1)*(s^2 + c*s + d))"],
        ["invert", "1/(s + 1 - exp(-s))"],
        ["simplify", "expand((a + b + c + lambda_1 + 1)^12)"],
        ["table", "examples/duplex.smp", "1 - R(t)", "-1*t", "--over=t=0,1,inf"],
        ["simulate", "examples/damage.smp", "MTTF", "--runs=100"],
    ]
    fragments = [semimark(*command, "--format=latex") + "\\par" for command in commands]
    odd = semimark("run", "-", "--steps", "--format=latex", model=ODD_MODEL, status=1)
    compile_latex(tmp_path, [*fragments, odd])
