"""Published values, and the errors that an independent implementation reached on five targets."""

from functools import partial

import numpy as np
import pytest
from scipy import signal

import dspteach as dt
from dspteach.data import datasets

TARGETS = [
    (datasets.lowpass(0.2, 0.35, 5), 4, 4),
    (datasets.lowpass(0.4, 0.5, 12), 12, 12),
    (datasets.bands([(0, 0.2, 0, 3), (0.3, 0.5, 1, 1), (0.6, 1, 0, 3)], 13), 16, 8),
    (datasets.three_resonances(), 6, 6),
    (datasets.lowpass(0.3, 0.4, 4), 10, 10),
]
# One error for each target; None where the method does not settle, or rounding decides where it does.
ERRORS = {
    "pade": [1.20906, 0.524494, 0.108183, 1.07973, 0.094638],
    "prony": [0.118547, 0.0180074, 0.0709551, 0.489428, 0.0944043],
    "frequency_sampling": [0.235418, 0.0357034, 0.0613471, 0.562944, 0.0160976],
    "time_1": [0.0794328, 0.017512, 0.066421, 0.0980028, 0.0941298],
    "time_2": [0.0792911, None, None, 0.0979993, None],
    "equation_error": [0.29174, 0.018496, 0.145847, 0.563214, 0.00612215],
    "mode_1": [0.0359117, 0.000690348, 0.0114466, 0.0980021, None],
    "mode_2": [None, None, 0.0113592, 0.0979993, None],
    "jackson": [None, None, None, 0.0980021, None],
    "jackson_free": [None, None, None, 0.0994128, None],
    "soewito": [0.0357035, 0.000689229, 0.0113592, None, 0.000563182],
    "soewito_warm": [0.0357035, 0.000689229, 0.0113592, 0.0979993, 0.000563182],
    "damped": [0.0357035, 0.000689229, 0.0113592, 0.0979993, 0.000563182],
    "reflected": [0.0357035, 0.00298781, 0.0113592, 0.0979993, None],
    "kumaresan": [0.0357035, 0.000689229, 0.0113592, 0.0979993, 0.000563182],
    "vector_fitting": [0.0359117, 0.00803885, 0.0114466, 0.0980021, None],
    "spanos_mingori": [0.0357035, None, 0.0113592, 0.0979993, 0.000563182],
    "deczky": [0.0357035, None, 0.011564, 0.0979993, None],
    "capped": [0.0357035, 0.00198984, 0.0113592, 0.0979993, 0.00973148],
}


def run(name, data, nb, na):
    h, arguments = np.fft.irfft(data.H)[:511], (data.w, data.H, nb, na, data.weight)
    records = signal.unit_impulse(511), h, nb, na
    return {
        "pade": partial(dt.pade, h, nb, na),
        "prony": partial(dt.prony, h, nb, na),
        "frequency_sampling": partial(
            dt.prony_frequency_sampling, np.r_[data.H, data.H[-2:0:-1].conj()], nb, na
        ),
        "time_1": partial(dt.steiglitz_mcbride, *records),
        "time_2": partial(dt.steiglitz_mcbride, *records, 2),
        "equation_error": partial(dt.sid_ahmed, *arguments),
        "mode_1": partial(dt.steiglitz_mcbride_freq, *arguments),
        "mode_2": partial(dt.steiglitz_mcbride_freq, *arguments, 2),
        "jackson": partial(dt.jackson, *arguments),
        "jackson_free": partial(dt.jackson, *arguments, a0="free"),
        "soewito": partial(dt.soewito, *arguments),
        "soewito_warm": lambda: dt.soewito(
            *arguments, init=dt.steiglitz_mcbride_freq(*arguments, max_iter=50)
        ),
        "damped": partial(dt.gauss_newton, *arguments, reflect=False),
        "reflected": partial(dt.gauss_newton, *arguments),
        "kumaresan": partial(dt.kumaresan, *arguments),
        "vector_fitting": partial(dt.vector_fitting, *arguments),
        "spanos_mingori": partial(dt.spanos_mingori, *arguments),
        "deczky": partial(dt.deczky, *arguments, p=2),
        "capped": partial(dt.fit, *arguments, max_radius=0.99),
    }[name]()


@pytest.mark.filterwarnings("ignore::dspteach.FitWarning")
@pytest.mark.parametrize(
    ("name", "target"), [(name, i) for name, row in ERRORS.items() for i in range(5) if row[i]]
)
def test_settles_at_the_reference_error(name, target):
    fit = run(name, *TARGETS[target])
    assert fit.converged
    assert TARGETS[target][0].error(fit) == pytest.approx(ERRORS[name][target], rel=1e-4)


def test_reflection_stalls_far_above_the_best_stable_fit():
    # Changing the data by 1e-12 moves this stall between 0.0703 and 0.0704.
    assert run("reflected", *TARGETS[4]).error == pytest.approx(0.0703256, abs=2e-4)


def test_levys_own_example():
    data = datasets.levy_example()
    fit = dt.levy(data.w, data.H, 2, 2)
    printed = [0.99936, 1.0086, -1.5983e-5, 1, 0.10097, 0.010031]
    assert np.r_[fit.b[::-1], fit.a[::-1]] / fit.a[-1] == pytest.approx(printed, abs=2e-4)


def test_nist_lanczos_exponentials():
    t, amplitudes = 0.05 * np.arange(24), [0.0951, 0.8607, 1.5576]
    found = dt.prony_exponentials(np.exp(-np.outer(t, [1, 3, 5])) @ amplitudes, 3, dt=0.05)
    assert found.exponents == pytest.approx([-1, -3, -5], abs=1e-8)
    assert found.amplitudes == pytest.approx(amplitudes, abs=1e-8)
