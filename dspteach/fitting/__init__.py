"""Least-squares fitting of H = B/A to data. Each function returns a `Fit`.

`fit` and `fit_magnitude` return the best stable filter that they can find. The named methods do what
their papers do, failures included, and share these arguments:

w : array_like
    Frequencies on any grid: rad/sample from 0 to pi, Hz with `fs`, or rad/s for an analog filter.
H : array_like
    The complex response at each frequency.
nb, na : int
    Degrees of the numerator (up to 1000) and the denominator (up to 200).
weight : array_like, optional
    Multiplies the error at each frequency before it is squared. Zero ignores a sample.
analog : bool
    Fit a function of s. Frequencies need no scaling.
fs : float, optional
    Sample rate in Hz.
init : Filter, optional
    Where the iteration starts. The default is the equation-error fit, unless the method says otherwise.
max_iter : int
    The most updates to make. At the limit the best iterate is returned, with `converged` false.
tol : float
    The iteration has settled when an update moves the residual by less than this fraction of it.
"""

from ._cascades import deczky, steiglitz_cascade
from ._equation_error import levy, sid_ahmed
from ._kumaresan import kumaresan
from ._magnitude import fit_magnitude
from ._newton import gauss_newton, least_p, soewito
from ._partial_fractions import spanos_mingori, vector_fitting
from ._prefiltering import jackson, sanathanan_koerner, steiglitz_mcbride, steiglitz_mcbride_freq
from ._prony import Exponentials, pade, prony, prony_exponentials, prony_frequency_sampling
from ._result import Fit
from ._search import FitWarning
from ._stable import fit

__all__ = [
    "Exponentials",
    "Fit",
    "FitWarning",
    "deczky",
    "fit",
    "fit_magnitude",
    "gauss_newton",
    "jackson",
    "kumaresan",
    "least_p",
    "levy",
    "pade",
    "prony",
    "prony_exponentials",
    "prony_frequency_sampling",
    "sanathanan_koerner",
    "sid_ahmed",
    "soewito",
    "spanos_mingori",
    "steiglitz_cascade",
    "steiglitz_mcbride",
    "steiglitz_mcbride_freq",
    "vector_fitting",
]
