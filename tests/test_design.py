"""The designs, against published optima, linear programs on a grid, and SciPy's elliptic filters."""

import pickle
import re

import numpy as np
import pytest
from scipy import integrate, optimize, signal

from dspteach.design import (
    Design,
    InfeasibleError,
    Mask,
    Passband,
    SolverError,
    Stopband,
    _program,
    design_fir,
    design_iir,
    minimum_order,
)

THESIS = Mask.lowpass(0.2, 0.3, 0.1, 0.05)
EASY = Mask.lowpass(0.4, 0.6, 0.1, 0.1)
SHARP = Mask.lowpass(0.2, 0.22, 0.05, 0.025)
BANDPASS = Mask.bandpass(0.2, 0.3, 0.5, 0.6, ripple=0.05, stop=0.01)
FIGURE = {"energy": "stopband_energy", "ripple": "ripple", "stopband": "stopband_peak"}


def check(design):
    """Evaluate with SciPy on a dense grid: the mask must hold, and the reported figures must be true."""
    ripple = peak = energy = 0
    for low, high, floor, ceiling in design.mask.limits():
        f = np.linspace(low, high, 8001)
        if design.poles.size:
            gain = abs(signal.sosfreqz(design.sos, np.pi * f)[1])
        else:
            gain = abs(signal.freqz(design.b, 1, np.pi * f)[1])
        slack = 1e-4 * (ceiling if ceiling < 1 else ceiling - 1) + 1e-14
        assert floor - slack <= gain.min() and gain.max() <= ceiling + slack
        if floor:
            ripple = max(ripple, abs(gain - 1).max())
        elif ceiling < 1:
            peak, energy = max(peak, gain.max()), energy + integrate.simpson(gain**2, x=f)
    assert design.stable
    assert (design.ripple, design.stopband_peak) == pytest.approx((ripple, peak), rel=1e-2, abs=1e-14)
    assert design.stopband_energy == pytest.approx(energy, rel=1e-3, abs=1e-26)
    return design


def random_mask(rng):
    """Two to four bands with their own tolerances, sometimes leaving an end of the axis free."""
    count = rng.integers(2, 5)
    widths = rng.uniform(0.3, 1, 2 * count + 1)
    widths[[0, -1]] *= rng.random(2) < 0.2
    edges, first = np.cumsum(widths) / np.cumsum(widths)[-1], rng.integers(2)
    kinds = [(Passband, Stopband)[(first + i) % 2] for i in range(count)]
    return Mask(
        [kind(*edges[2 * i : 2 * i + 2], 10 ** rng.uniform(-2, -0.7)) for i, kind in enumerate(kinds)]
    )


def grid_optimum(order, mask, phase, minimize):
    """The optimum of a linear program on a grid, which is a close lower bound; None if infeasible."""
    squared = phase == "minimum"
    harmonics = np.arange(order + 1) if squared else order / 2 - np.arange(order // 2 + 1)
    rows, bounds, cost = [], [], np.zeros(len(harmonics) + 1)
    for low, high, floor, ceiling in mask.limits():
        f = low + (high - low) * np.sin(np.linspace(0, np.pi / 2, 60 + int(50 * order * (high - low)))) ** 2
        C = np.cos(np.pi * np.outer(f, harmonics))
        stop = ceiling < 1
        if stop:
            cost[:-1] += high * np.sinc(harmonics * high) - low * np.sinc(harmonics * low)
        top, slope = ceiling ** (1 + squared), 0
        if minimize == ("stopband" if stop else "ripple"):
            top, slope = (0 if stop else 1), 1
        if floor:
            bottom = (-1, 1) if slope else (-(floor ** (1 + squared)), 0)
        else:
            bottom = (0, 0) if squared else (top, slope)
        for sign, (constant, free) in ((1, (top, slope)), (-1, bottom)):
            rows.append(np.c_[sign * C, np.full(len(f), -free)])
            bounds.append(np.full(len(f), constant))
    cost = cost if minimize == "energy" else np.eye(len(cost))[-1]
    options = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    found = optimize.linprog(cost, np.vstack(rows), np.concatenate(bounds), bounds=(-9, 9), options=options)
    assert found.status in (0, 2)
    return found.fun if found.status == 0 else None


@pytest.mark.parametrize(
    ("order", "mask", "phase", "minimize", "optimum"),
    [
        (20, THESIS, "minimum", "energy", 6.60400e-5),
        (20, THESIS, "minimum", "ripple", 0.0376916),
        (20, THESIS, "linear", "ripple", 0.0775411),
        (50, Mask.lowpass(0.2, 0.25, 0.1, 0.05), "linear", "energy", 8.76513e-6),
        (10, EASY, "minimum", "energy", 3.21866e-5),
        (20, EASY, "minimum", "energy", 2.98258e-9),
        (30, EASY, "minimum", "energy", 1.14197e-13),
        (40, EASY, "minimum", "energy", 1.18224e-17),
        (50, Mask.lowpass(0.2, 0.25, 0.1, 0.01), "minimum", "energy", 3.28578e-6),
        (51, Mask.lowpass(0.2, 0.25, 0.1, 0.01), "minimum", "energy", 2.50314e-6),
        (60, Mask.lowpass(0.2, 0.3, 0.01, 1e-4), "minimum", "energy", 2.21832e-10),
        (100, Mask.lowpass(0.2, 0.24, 0.05, 0.003), "minimum", "energy", 6.93718e-9),
        (200, Mask.lowpass(0.2, 0.22, 0.05, 0.003), "minimum", "energy", 3.11098e-9),
        (44, BANDPASS, "minimum", "energy", 1.63289e-8),
        (60, BANDPASS, "linear", "energy", 4.57236e-10),
    ],
)
def test_reference_optima(order, mask, phase, minimize, optimum):
    design = check(design_fir(order, mask, phase, minimize))
    assert getattr(design, FIGURE[minimize]) == pytest.approx(optimum, rel=1e-4, abs=0)
    assert len(design.b) == order + 1 and design.notes == ()
    if phase == "linear":
        np.testing.assert_array_equal(design.b, design.b[::-1])
    else:
        assert abs(design.zeros).max() < 1 + 1e-5


def squared_corridor(pass_edge, stop_edge, low, high):
    """A mask and gain for which gain |H|² lies between `low` and `high` in the passband."""
    low, high = np.sqrt([low, high])
    return Mask.lowpass(pass_edge, stop_edge, (high - low) / (high + low), 0.5), (high + low) ** 2 / 4


def test_moseks_published_tutorial():
    mask, gain = squared_corridor(1 / 4, 3 / 8, 0.95, 1.05)
    assert gain * design_fir(10, mask, minimize="stopband").stopband_peak ** 2 == pytest.approx(
        0.0727316, 1e-4
    )


def test_cvxs_published_grid_optimum_is_slightly_too_good():
    mask, gain = squared_corridor(35 / 299, 72 / 299, 10**-0.1, 10**0.1)  # its last grid points in the bands
    assert 1 < gain * design_fir(19, mask, minimize="stopband").stopband_peak ** 2 / 1.04837e-4 < 1.01


@pytest.mark.parametrize("seed", range(32))
def test_random_masks_against_a_linear_program(seed):
    rng = np.random.default_rng(seed)
    mask = random_mask(rng)
    cases = [("minimum", "energy"), ("minimum", "stopband"), ("linear", "stopband"), ("linear", "ripple")]
    phase, minimize = cases[seed % 4]
    order = max(1, minimum_order(mask, phase) + int(rng.integers(-2, 3)))
    bound = grid_optimum(order, mask, phase, minimize)
    if bound is None or bound > 1 - 1e-9:
        with pytest.raises(InfeasibleError):
            design_fir(order, mask, phase, minimize)
        return
    found = getattr(check(design_fir(order, mask, phase, minimize)), FIGURE[minimize])
    found **= 2 if (phase, minimize) == cases[1] else 1
    assert bound * (1 - 1e-5) <= found <= bound * 1.02


@pytest.mark.parametrize("seed", range(30))
def test_random_masks_at_any_order(seed):
    rng = np.random.default_rng(100 + seed)
    mask, order = random_mask(rng), int(rng.integers(0, 70))
    phase, minimize = ("minimum", "linear")[seed % 2], list(FIGURE)[seed % 3]
    try:
        design = check(design_fir(order, mask, phase, minimize))
    except InfeasibleError:
        assert grid_optimum(order, mask, phase, "energy") is None
    else:
        assert not any("may not be" in note for note in design.notes)


@pytest.mark.parametrize("order", [30, 31])
def test_least_peak_is_the_parks_mcclellan_filter(order):
    h = signal.remez(order + 1, [0, 0.1, 0.15, 0.5], [1, 0], weight=[1, 5], grid_density=256)
    ripple = abs(abs(signal.freqz(h, 1, np.linspace(0, 0.2 * np.pi, 4000))[1]) - 1).max()
    design = design_fir(order, Mask.lowpass(0.2, 0.3, ripple, 0.5), "linear", "stopband")
    np.testing.assert_allclose(design.b, h, atol=1e-5)


@pytest.mark.parametrize("phase", ["minimum", "linear"])
def test_least_ripple_and_least_peak_are_inverses(phase):
    peak = design_fir(41, BANDPASS, phase, "stopband").stopband_peak
    design = check(design_fir(41, Mask.bandpass(0.2, 0.3, 0.5, 0.6, ripple=0.5, stop=peak), phase, "ripple"))
    assert design.ripple == pytest.approx(0.05, rel=1e-4)


@pytest.mark.parametrize("minimize", FIGURE)
@pytest.mark.parametrize("phase", ["minimum", "linear"])
@pytest.mark.parametrize("solver", ["clarabel", "scs"])
def test_back_ends_agree(solver, phase, minimize):
    ours, theirs = (check(design_fir(11, EASY, phase, minimize, s)) for s in ("auto", solver))
    assert getattr(theirs, FIGURE[minimize]) == pytest.approx(getattr(ours, FIGURE[minimize]), rel=1e-4)


def test_clarabel_also_goes_below_its_tolerance():
    found = design_fir(30, EASY, solver="clarabel").stopband_energy
    assert found == pytest.approx(1.14197e-13, rel=1e-4, abs=0)


@pytest.mark.parametrize(("minimize", "floor"), [("energy", 1e-24), ("ripple", 2e-9), ("stopband", 2e-12)])
@pytest.mark.parametrize("phase", ["minimum", "linear"])
def test_an_order_far_above_the_need(phase, minimize, floor):
    design = check(design_fir(121, Mask.lowpass(0.2, 0.7, 0.1, 0.1), phase, minimize))
    assert len(design.b) == 122 and getattr(design, FIGURE[minimize]) < floor
    assert "Precision limited" in design.notes[0] and design.notes[0] in repr(design)


@pytest.mark.parametrize(
    "mask",
    [
        Mask.bandpass(0.2, 0.28, 0.4, 0.85, ripple=0.05, stop=0.01),
        Mask.bandpass(0.2, 0.4, 0.4 + 1e-9, 0.6, ripple=0.01, stop=0.01),
        Mask.bandstop(0.2, 0.4, 0.4 + 1e-6, 0.6, ripple=0.01, stop=1e-6),
        Mask.lowpass(1e-7, 0.2, 0.1, 0.01),
        Mask.lowpass(0.2, 0.7, 1e-9, 1e-2),
        Mask.lowpass(0.2, 0.3, 0.9999, 1e-6),
        Mask([Passband(0, 0.2, 0.1), Stopband(0.3, 0.5, 0.05), Stopband(0.5, 0.9, 1e-4)]),
    ],
    ids=["wide transition", "narrow pass", "narrow stop", "narrow at 0", "flat", "loose", "stepped"],
)
def test_awkward_masks(mask):
    check(design_fir(50, mask))
    check(design_fir(60, mask, "linear"))
    check(design_iir(12, 12, mask))


def test_a_freed_tolerance_is_replaced_and_noted():
    design = check(design_fir(10, THESIS, minimize="ripple"))
    assert design.mask.bands[0].ripple == pytest.approx(design.ripple) and design.ripple > 0.1
    assert design.mask.bands[1] == THESIS.bands[1] and "above the 0.1" in design.notes[0]


@pytest.mark.parametrize("solver", ["auto", "clarabel"])
def test_a_refusal_names_the_level_that_would_do(solver):
    with pytest.raises(InfeasibleError, match="raise `order`") as refusal:
        design_fir(14, THESIS, solver=solver)
    level = float(re.search(r"can reach is ([\d.]+),", str(refusal.value))[1])
    check(design_fir(14, Mask.lowpass(0.2, 0.3, 0.1, 1.001 * level)))
    assert grid_optimum(14, Mask.lowpass(0.2, 0.3, 0.1, 0.99 * level), "minimum", "energy") is None


@pytest.mark.parametrize("seed", range(6))
def test_the_edge_of_feasibility_is_never_a_solver_error(seed):
    order, phase = 14 + seed, ("minimum", "linear")[seed % 2]
    least = design_fir(order, THESIS, phase, "stopband").stopband_peak
    for excess in (1e-4, 0, -1e-6):
        check(design_fir(order, Mask.lowpass(0.2, 0.3, 0.1, least * (1 + excess)), phase))
    with pytest.raises(InfeasibleError):
        design_fir(order, Mask.lowpass(0.2, 0.3, 0.1, least * 0.999), phase)


def test_a_deep_stopband_is_refused_at_a_low_order():
    with pytest.raises(InfeasibleError):
        design_fir(40, Mask.lowpass(0.2, 0.3, 0.01, 1e-4))


def test_a_type_two_highpass_is_explained():
    with pytest.raises(InfeasibleError, match=r"type II.*Nyquist.*\(40 or 42\)"):
        design_fir(41, Mask.highpass(0.2, 0.3, 0.1, 0.05), "linear")


@pytest.mark.parametrize("spoil", [0.5, np.nan])
def test_a_wrong_answer_called_optimal_is_a_solver_error(monkeypatch, spoil):
    honest = _program.interior_point

    def lying(*args):
        found = honest(*args)
        found.y[:] = spoil
        return found

    monkeypatch.setattr(_program, "interior_point", lying)
    with pytest.raises(SolverError, match="numerical failure"):
        design_fir(20, THESIS)
    with pytest.raises(SolverError, match="numerical failure"):
        design_iir(4, 4, THESIS)


@pytest.mark.parametrize(("nb", "na"), [(10, 20), (6, 6), (24, 2), (2, 12), (0, 24), (40, 40)])
def test_iir_orders(nb, na):
    design = check(design_iir(nb, na, SHARP))
    assert (len(design.b), len(design.a)) == (nb + 1, na + 1)
    assert abs(design.zeros).max(initial=0) <= 1 + 1e-12


@pytest.mark.parametrize("solver", ["auto", "clarabel", "scs"])
def test_iir_on_every_back_end(solver):
    check(design_iir(6, 6, SHARP, solver))
    with pytest.raises(InfeasibleError, match="raise the orders"):
        design_iir(5, 5, SHARP, solver)


def test_an_iir_without_poles_is_an_fir():
    check(design_iir(16, 0, THESIS))
    with pytest.raises(InfeasibleError):
        design_iir(15, 0, THESIS)


@pytest.mark.parametrize("seed", range(16))
def test_least_iir_order_is_the_elliptic_one(seed):
    rng = np.random.default_rng(seed)
    low = 10 ** rng.uniform(-2, -0.1)
    high = low + min(low, 1 - low) * 10 ** rng.uniform(-2, -0.3)
    ripple, stop = 10 ** rng.uniform(-4, -1), 10 ** rng.uniform(-5, -1)
    losses = 20 * np.log10((1 + ripple) / np.array([1 - ripple, stop]))
    make, edges = ((Mask.lowpass, (low, high)), (Mask.highpass, (high, low)))[seed % 2]
    order = minimum_order(mask := make(*edges, ripple, stop), "iir")
    assert order == signal.ellipord(*edges, *losses)[0]
    check(design_iir(order, order, mask))


@pytest.mark.parametrize("seed", range(8))
def test_random_multiband_iir(seed):
    mask = random_mask(np.random.default_rng(200 + seed))
    order = minimum_order(mask, "iir")
    for nb, na in ((order, order), (order + 5, order), (order, order + 5)):
        check(design_iir(nb, na, mask))
    with pytest.raises(InfeasibleError):
        design_iir(order - 1, order - 1, mask)


def test_a_note_when_the_expanded_polynomials_fail():
    assert "use `sos`" in design_iir(10, 10, Mask.lowpass(0.01, 0.012, 0.01, 1e-4)).notes[0]
    assert design_iir(6, 6, SHARP).notes == ()


def test_least_orders_of_the_thesis():
    assert (minimum_order(THESIS), minimum_order(THESIS, "linear")) == (16, 20)
    assert minimum_order(Mask.lowpass(0.2, 0.3, 0.6, 0.5)) == 0  # a gain of 0.45 does it


@pytest.mark.parametrize("phase", ["minimum", "linear"])
@pytest.mark.parametrize("seed", range(5))
def test_least_fir_order_against_a_linear_program(seed, phase):
    mask = random_mask(np.random.default_rng(300 + seed))
    order = minimum_order(mask, phase)
    check(design_fir(order, mask, phase))
    assert [grid_optimum(order - less, mask, phase, "energy") for less in (1, 2)] == [None, None]


def test_a_mask_beyond_the_largest_order():
    with pytest.raises(InfeasibleError, match="above 400,"):
        minimum_order(Mask.highpass(0.2, 0.2001, 0.01, 0.001), "linear")


def test_a_design_is_an_immutable_filter_in_the_masks_units():
    mask = Mask.lowpass(800, 1200, 0.1, 0.05, fs=8000)
    for design in (design_fir(20, mask), design_iir(4, 4, mask)):
        copy = pickle.loads(pickle.dumps(design))
        assert isinstance(copy, Design) and repr(copy) == repr(design) and copy.mask == mask
        assert abs(copy.response([1200.0]))[0] < 0.0501 < 0.8999 < abs(copy.response([800.0]))[0]
        with pytest.raises(AttributeError):
            design.ripple = 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: design_fir(401, EASY), "`order` is 401, above the limit of 400"),
        (lambda: design_fir(81, EASY, solver="scs"), 'use solver="auto"'),
        (lambda: design_fir(-1, EASY), "`order`"),
        (lambda: design_fir(10.5, EASY), "`order`"),
        (lambda: design_fir(10, (0.2, 0.3)), "`mask`"),
        (lambda: design_fir(10, Mask.lowpass(0.2, 0.3, 0.1, 1e-200)), "Stopband.*double precision"),
        (lambda: design_fir(10, EASY, phase="zero"), "`phase`"),
        (lambda: design_fir(10, EASY, minimize="delay"), "`minimize`"),
        (lambda: design_iir(4, 41, EASY), "`na` is 41, above the limit of 40"),
        (lambda: design_iir(4, 4, EASY, solver="ecos"), "`solver`"),
        (lambda: design_iir(4, 4, Mask.lowpass(0.2, 0.3, 1e-20, 0.1)), "Passband.*double precision"),
        (lambda: minimum_order(EASY, "fir"), "`kind`"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message) as refusal:
        call()
    assert not isinstance(refusal.value, InfeasibleError)
