"""What every frequency-domain method owes: recovery of a known system, and clear refusals."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import dspteach as dt
from dspteach.data import datasets

DIGITAL = {
    "sid_ahmed": dt.sid_ahmed,
    "toeplitz": partial(dt.sid_ahmed, solve="toeplitz"),
    "mode_1": dt.steiglitz_mcbride_freq,
    "mode_2": partial(dt.steiglitz_mcbride_freq, mode=2),
    "jackson": dt.jackson,
    "jackson_free": partial(dt.jackson, a0="free"),
    "soewito": dt.soewito,
    "gauss_newton": dt.gauss_newton,
    "kumaresan": dt.kumaresan,
    "vector_fitting": dt.vector_fitting,
    "spanos_mingori": dt.spanos_mingori,
    "deczky": dt.deczky,
    "least_p": dt.least_p,
    "fit": dt.fit,
    "minimax": partial(dt.fit, p=np.inf),
}
ANALOG = {"levy": dt.levy, "sanathanan_koerner": dt.sanathanan_koerner} | {
    f"analog_{name}": partial(DIGITAL[name], analog=True)
    for name in ("gauss_newton", "vector_fitting", "spanos_mingori", "fit")
}
MAGNITUDE = {"steiglitz_cascade": dt.steiglitz_cascade, "fit_magnitude": dt.fit_magnitude}
EVERY = DIGITAL | ANALOG | MAGNITUDE
ORDERS = [(4, 4), (3, 4), (4, 3), (0, 3), (3, 0), (0, 0), (2, 5), (6, 2), (1, 1)]
W = np.linspace(0, np.pi, 64)


def roots(n, rng):
    upper = rng.uniform(0.5, 0.9, n // 2) * np.exp(1j * np.linspace(0.5, 2.5, n // 2 + 1)[: n // 2])
    return np.r_[upper, upper.conj(), rng.uniform(0.2, 0.8, n % 2)]


def system(nb, na):
    rng = np.random.default_rng(10 * nb + na)
    return 0.7 * np.atleast_1d(np.poly(-roots(nb, rng))), np.atleast_1d(np.poly(roots(na, rng)))


def too_few_zeros(name, nb, na):
    return "spanos" in name and nb < na - 1


@pytest.mark.parametrize("name", DIGITAL | MAGNITUDE)
def test_recovers_a_digital_system(name):
    for nb, na in ORDERS:
        b, a = system(nb, na)
        H = signal.freqz(b, a, W)[1]
        if too_few_zeros(name, nb, na):
            with pytest.raises(ValueError, match="`nb`"):
                EVERY[name](W, H, nb, na)
            continue
        fit = EVERY[name](W, H, nb, na)
        np.testing.assert_allclose(np.r_[fit.b, fit.a], np.r_[b, a], rtol=0, atol=1e-9)
        assert fit.stable and fit.converged


@pytest.mark.parametrize("name", DIGITAL)
def test_recovers_an_elliptic_filter_given_in_hertz(name):
    b, a = signal.ellip(4, 1, 40, 0.3)
    f, H = signal.freqz(b, a, 256, fs=48000)
    fit = DIGITAL[name](f, H, 4, 4, fs=48000)
    np.testing.assert_allclose(np.r_[fit.b, fit.a], np.r_[b, a], rtol=0, atol=1e-9)
    np.testing.assert_allclose(signal.sosfreqz(fit.sos, f, fs=48000)[1], fit.response(f), atol=1e-9)


@pytest.mark.parametrize("scale", [1e-3, 6e10])
@pytest.mark.parametrize("name", ANALOG)
def test_recovers_an_analog_system_at_any_scale(name, scale):
    w = scale * np.r_[0, np.geomspace(0.1, 10, 60)]
    for nb, na in [orders for orders in ORDERS if not too_few_zeros(name, *orders)]:
        rng = np.random.default_rng(nb + na)
        z, p = (scale * np.log(roots(n, rng) + 0j) for n in (nb, na))
        H = signal.freqs_zpk(1.3 * z, p, scale ** (na - nb), w)[1]
        fit = ANALOG[name](w, H, nb, na)
        np.testing.assert_allclose(signal.freqs(fit.b, fit.a, w)[1], H, rtol=1e-8)
        np.testing.assert_allclose(np.sort_complex(fit.poles), np.sort_complex(p), rtol=1e-8)
        assert fit.a[0] == 1


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize(("nb", "na"), ORDERS)
def test_time_domain_methods_recover_a_system_at_any_scale(nb, na, scale):
    b, a = system(nb, na)
    u, h = np.random.default_rng(0).standard_normal(80), signal.lfilter(b, a, signal.unit_impulse(40))
    fits = [dt.pade(scale * h, nb, na), dt.prony(scale * h, nb, na)]
    fits += [dt.steiglitz_mcbride(u, scale * signal.lfilter(b, a, u), nb, na, mode) for mode in (1, 2)]
    for K in (nb + na + 1, 32, 33):
        fits.append(dt.prony_frequency_sampling(scale * signal.freqz(b, a, K, whole=True)[1], nb, na))
    for fit in fits:
        np.testing.assert_allclose(np.r_[fit.b / scale, fit.a], np.r_[b, a], rtol=0, atol=1e-9)


NOISY = signal.freqz([1, 0.5], [1, -0.6], W)[1] + 0.05 * np.random.default_rng(0).standard_normal(64)


@pytest.mark.parametrize("name", EVERY)
def test_order_repeats_and_containers_do_not_matter(name):
    method, shuffled = EVERY[name], np.random.default_rng(1).permutation(64)
    plain = method(W, NOISY, 1, 1)
    for w, H in [
        (W[shuffled], NOISY[shuffled]),
        (np.tile(W, 2), np.tile(NOISY, 2)),
        (list(W), list(NOISY)),
        (W[:, None], NOISY[:, None]),
        (pd.Series(W, shuffled), pd.Series(NOISY, shuffled)),
    ]:
        np.testing.assert_allclose(method(w, H, 1, 1).response(W), plain.response(W), rtol=1e-4)
    np.testing.assert_array_equal(
        method([0, 1, 2, 3], [4, 3, 2, 2], 1, 0).b, method(np.arange(4.0), [4.0, 3, 2, 2], 1, 0).b
    )


@pytest.mark.parametrize("name", EVERY)
def test_a_heavy_weight_is_obeyed(name):
    weight = np.where(np.arange(64) == 20, 1e6, 1.0)
    miss = [abs(abs(EVERY[name](W, NOISY, 1, 1, k).response(W[20])) - abs(NOISY[20])) for k in (None, weight)]
    assert miss[1] < 1e-2 * miss[0]


@pytest.mark.parametrize("name", DIGITAL)
def test_a_delay_fitted_at_too_high_an_order_is_exact_and_stable(name):
    fit = DIGITAL[name](W, np.exp(-1j * W), 5, 2)
    assert fit.stable
    np.testing.assert_allclose(signal.sosfilt(fit.sos, np.arange(1.0, 9)), np.arange(8.0), atol=1e-8)


@pytest.mark.parametrize("name", EVERY)
def test_bad_input_is_named(name):
    good = {"w": W, "H": NOISY, "nb": 2, "na": 2, "weight": None}
    data = "`(H|magnitude)`"
    for change, message in [
        ({"w": np.r_[W[:-1], np.nan]}, "`w` is NaN"),
        ({"w": -W}, "`w` has negative"),
        ({"H": np.r_[NOISY[:-1], np.inf]}, f"{data} is NaN"),
        ({"H": NOISY[1:]}, f"{data} has length 63"),
        ({"H": 0 * W}, f"{data} is zero"),
        ({"H": np.ones((32, 2))}, f"{data} has shape"),
        ({"H": "text"}, f"{data} must hold numbers"),
        ({"weight": W - 1}, "`weight` is negative"),
        ({"weight": 0 * W}, "`weight`"),
        ({"weight": W[1:]}, "`weight` has length"),
        ({"nb": -1}, "`nb`"),
        ({"na": 2.5}, "`na`"),
        ({"w": np.linspace(0, 3, 5000), "H": np.ones(5000), "na": 201}, "`na`.*limit"),
        ({"w": W[1:6], "H": NOISY[1:6], "nb": 8, "na": 8}, "at least (9|17) distinct"),
    ]:
        with pytest.raises(ValueError, match=message):
            EVERY[name](*(good | change).values())


@pytest.mark.parametrize("name", DIGITAL | MAGNITUDE)
def test_hertz_needs_a_sample_rate(name):
    with pytest.raises(ValueError, match="in Hz, pass `fs`"):
        EVERY[name](1000 * W, NOISY, 2, 2)
    with pytest.raises(ValueError, match="above Nyquist"):
        EVERY[name](1000 * W, NOISY, 2, 2, fs=4000)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dt.prony([1, np.nan, 0], 1, 1), "`h` is NaN"),
        (lambda: dt.pade([1, 2], 1, 1), "at least 3 samples"),
        (lambda: dt.prony(np.zeros(9), 1, 1), "`h` is all zero"),
        (lambda: dt.steiglitz_mcbride(W, W[1:], 1, 1), "`u` has length"),
        (lambda: dt.steiglitz_mcbride(W, W, 1, 1, mode=3), "`mode`"),
        (lambda: dt.prony_frequency_sampling(NOISY, 1, 1), "whole circle"),
        (lambda: dt.prony_exponentials([1, 2, 3], 2), "needs 4 samples"),
        (lambda: dt.soewito(W, NOISY, 1, 1, init=dt.Filter([1, 2, 3])), "`init`"),
        (lambda: dt.gauss_newton(W, NOISY, 1, 1, analog=True, fs=8), "`fs`"),
        (lambda: dt.least_p(W, NOISY, 1, 1, p=1), "`p`"),
        (lambda: dt.fit(W, NOISY, 1, 1, max_radius=1.2), "`max_radius`"),
        (lambda: dt.fit(W, NOISY, 1, 1, analog=True, max_radius=0.9), "`max_radius`"),
        (lambda: dt.fit_magnitude(W, -W - 1, 1, 1), "in dB"),
        (lambda: dt.fit_magnitude(W, W, 1, 1), "`magnitude` is zero at w = 0"),
    ],
)
def test_other_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::dspteach.FitWarning")
@pytest.mark.parametrize("name", DIGITAL | ANALOG)
def test_reports_are_truthful_on_random_data(name):
    rng = np.random.default_rng(2)
    limit = {} if name.endswith(("fit", "minimax", "levy", "ahmed", "toeplitz")) else {"max_iter": 25}
    for _ in range(8):
        w, na = np.sort(rng.uniform(0, np.pi, 24)), int(rng.integers(0, 5))
        data = datasets.Samples(w, rng.standard_normal((24, 2)) @ [1, 1j], rng.uniform(0.1, 1, 24))
        fit = EVERY[name](w, data.H, na + int(rng.integers(0, 2)), na, data.weight, **limit)
        p = {"deczky": 4, "least_p": 4, "minimax": np.inf}.get(name, 2)
        r, target = data.weight * (fit.response(w) - data.H), data.weight * data.H
        assert fit.error == pytest.approx(np.linalg.norm(r, p) / np.linalg.norm(target, p), rel=1e-6)
        assert fit.error == (fit.history[-1] if fit.converged else min(fit.history))
        assert len(fit.iterates) == len(fit.history)
        assert fit.stable or not name.endswith(("fit", "minimax", "deczky"))


def test_a_fit_is_immutable_and_pickles():
    fit = dt.soewito(W, NOISY, 1, 1)
    fit.b[0] = 99
    with pytest.raises(AttributeError, match="immutable"):
        fit.error = 0
    copy = pickle.loads(pickle.dumps(fit))
    assert copy.b[0] == fit.b[0] != 99 and copy.history == fit.history
    assert "soewito" in repr(copy) and "stable" in repr(copy)
