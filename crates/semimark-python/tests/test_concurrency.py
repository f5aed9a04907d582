import multiprocessing
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

import semimark
from semimark import LimitError, Model, Value

# Hours of work, in little memory.
ENDLESS = "sum(j in 1..10^5, sum(k in 1..10^5, (k - j)^2))"

# Its transform and its roots are found on several threads.
RING = """
states 0..30; down 30; start 0
for k in 0..29 { k -> k + 1 rate k + 2; k -> 0 rate 1/(k + 1) }
for k in 2..29 { k -> k - 1 rate 3; k -> k - 2 rate k/7 }
"""


def patient(**options):
    return Model(max_steps=10**12, **options)


def test_a_signal_ends_the_call_and_the_work_behind_it():
    model = patient(timeout=60)
    # The timer is a Python thread, so it fires only if the engine has let go of the GIL.
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            model.eval(ENDLESS)
    finally:
        signal.signal(signal.SIGINT, previous)
    for _ in range(20):
        used = time.process_time()
        time.sleep(0.2)
        if time.process_time() - used < 0.002:
            break
    else:
        pytest.fail("the engine is still at work")
    assert model.eval("1 + 1") == 2


def test_a_timeout_ends_one_call_and_holds_up_no_other():
    model = patient(timeout=1)
    with ThreadPoolExecutor(1) as pool:
        endless = pool.submit(model.eval, ENDLESS)
        assert model.eval("2*3") == 6
        with pytest.raises(LimitError, match="`timeout=`"):
            endless.result()
    assert model.eval("2*3") == 6


def test_threads_share_a_model(wear):
    wear.set({"beta[1]": 1})
    with ThreadPoolExecutor(4) as pool:
        means = list(pool.map(lambda rate: wear.eval("MTTF", lambda_=rate), range(40)))
    assert means == [Fraction(2 + rate, (1 + rate) ** 2) for rate in range(40)]


def solve_ring():
    return Model(RING).eval("R(t)")


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_processes_work_after_their_parent_has(method, wear):
    expected = solve_ring()
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply_async(solve_ring).get(timeout=120) == expected
        with pytest.raises(semimark.InputError, match="did you mean"):
            pool.apply_async(wear.eval, ["lamda"]).get(timeout=120)


@pytest.mark.skipif(sys.platform != "linux", reason="small stacks differ between systems")
def test_deep_formulas_need_no_stack_of_the_caller():
    depth = 150
    results = []
    previous = threading.stack_size(128 << 10)
    try:
        formula = "1/(1 + " * depth + "1" + ")" * depth
        thread = threading.Thread(target=lambda: results.append(float(Value(formula))))
        thread.start()
        thread.join()
    finally:
        threading.stack_size(previous)
    assert results == [pytest.approx((5**0.5 - 1) / 2)]
