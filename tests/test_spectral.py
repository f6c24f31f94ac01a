"""Spectral factorization, against filters whose factor is known."""

import numpy as np
import pytest
from scipy import signal, special

from dspteach.spectral import spectral_factor

METHODS = ["auto", "roots", "kolmogorov", "wilson"]
EQUIRIPPLE = signal.remez(151, [0, 0.1, 0.13, 0.5], [1, 0])
ON_THE_CIRCLE = {
    "five ones": np.ones(5),
    "201 ones": np.ones(201),
    "equiripple": EQUIRIPPLE,
    "a zero of multiplicity 200": special.comb(200, np.arange(201)),
    "end taps at rounding level": signal.firwin(201, 0.3, window="blackman"),
    "stopband below rounding": signal.firwin(201, 0.02, window=("kaiser", 16)),
    "zeros at both ends": np.array([1.0, 0, -1]),
    "trailing zeros": np.array([1.0, 1, 0, 0]),
}


def lags(h):
    return np.correlate(h, h, "full")[len(h) - 1 :]


def miss(h, r):
    return abs(lags(h) - r).max() / r[0].real


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("seed", range(5))
def test_reflects_outer_zeros_into_the_circle(method, real, seed):
    rng = np.random.default_rng(seed)
    zeros = rng.uniform(0.3, 0.8, 4) * np.exp(2j * np.pi * rng.random(4))
    zeros = np.r_[zeros, zeros.conj()] if real else zeros
    inner = np.poly(zeros) * 10.0 ** rng.integers(-9, 10)
    found = spectral_factor(lags(inner[::-1].conj()), method)
    assert np.isrealobj(found) == real
    np.testing.assert_allclose(found, inner, atol=1e-9 * abs(inner).max())


@pytest.mark.parametrize("method", ["auto", "roots", "wilson"])
@pytest.mark.parametrize("name", ON_THE_CIRCLE)
def test_zeros_on_the_circle(name, method):
    h = ON_THE_CIRCLE[name]
    found = spectral_factor(lags(h), method)
    assert len(found) == len(h) and found[0] > 0
    assert miss(found, lags(h)) < 1e-9
    assert abs(np.roots(found)).max() <= 1 + 1e-9


def test_complex_zeros_on_the_circle():
    r = lags(EQUIRIPPLE * np.exp(0.7j * np.arange(151)))
    assert miss(spectral_factor(r), r) < 1e-9


@pytest.mark.parametrize("method", METHODS)
def test_order_zero(method):
    np.testing.assert_allclose(spectral_factor([9], method), [3])


def test_kolmogorov_admits_its_slow_convergence():
    r, misses = lags(EQUIRIPPLE), []
    for n_fft in (512, 2**15):
        with pytest.warns(RuntimeWarning, match="raise `n_fft`"):
            misses.append(miss(spectral_factor(r, "kolmogorov", n_fft=n_fft), r))
    assert misses[1] < misses[0] / 100


def test_a_negative_spectrum_is_located():
    # 1 + 1.2 cos 2w is -0.2 at pi/2
    with pytest.raises(ValueError, match=r"-0\.2 at 1\.5708 rad/sample"):
        spectral_factor([1, 0, 0.6])


def test_a_dip_narrower_than_any_grid_is_found():
    r = lags(np.poly(np.exp([1j, -1j])).real)
    r[0] -= 1e-7
    with pytest.raises(ValueError, match="-1e-07 at 1 rad"):
        spectral_factor(r)


@pytest.mark.parametrize(
    ("r", "options", "message"),
    [
        ([], {}, "`r` is empty"),
        ([1, np.nan], {}, "`r` is NaN"),
        ([0, 0], {}, r"`r\[0\]`"),
        ([1 + 1j, 0.1], {}, r"`r\[0\]`"),
        ([1, 2, 3, 2, 1], {}, "lags 0 to n only"),
        (np.ones(1002), {}, "limit of 1000"),
        ([2, 1], {"method": "cepstrum"}, "`method`"),
        ([2, 1], {"n_fft": 64}, "`n_fft` belongs"),
        ([2, 1], {"method": "kolmogorov", "n_fft": 2}, "`n_fft` is 2"),
    ],
)
def test_bad_input(r, options, message):
    with pytest.raises(ValueError, match=message):
        spectral_factor(r, **options)
