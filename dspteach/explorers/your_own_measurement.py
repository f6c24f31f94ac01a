"""Notebook 19: a reader's file on its way in, trial fits to it, and the sections on their way out."""

import ast
import os
import warnings
from base64 import b64encode
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any
from urllib.parse import quote

import ipywidgets as widgets
import numpy as np
from matplotlib.figure import Figure

from .. import plots
from .._checks import Array
from ..data import Measurement, datasets, read_response
from ..data.datasets import Samples
from ..filters import Filter
from ..fitting import Fit, FitWarning, fit, fit_magnitude
from . import Explorer, Painter, Slider

_OPTIONS = ("columns", "channel", "parameter", "sweep", "sheet", "decimal")


def _as_text(text: str, name: str) -> str:
    style = "white-space:pre-wrap;overflow-wrap:anywhere;line-height:1.4"
    return f'<pre class="dspteach-{name}" style="{style}">{escape(text)}</pre>'


def _field(label: str, **settings: Any) -> widgets.Text:
    return widgets.Text(description=label, layout={"width": "520px", "max_width": "100%"}, **settings)


def _options(text: str) -> dict[str, Any]:
    """Keyword arguments as they would be typed in a call. Only literals are taken, and nothing is run."""
    try:
        call = ast.parse(f"f({text})", mode="eval").body
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Name) and not call.args:
            found = {str(word.arg): ast.literal_eval(word.value) for word in call.keywords}
            if len(found) == len(call.keywords) and found.keys() <= set(_OPTIONS):
                return found
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        pass
    example = 'columns=("hz", "db", "deg") or channel=0'
    raise ValueError(f"write options as in {example}, with commas between; they are {', '.join(_OPTIONS)}")


class FileBox(widgets.VBox):
    r"""An upload button, a path and reading options, above a report on the file. See notebook 19.

    Attributes
    ----------
    upload, path, options, reset : widgets
        The later of an upload and a path counts. Changing the file empties `options`.
    report : str
        How the file was read, or why it was refused.

    Examples
    --------
    >>> box = FileBox()
    >>> box.measurement.name
    'ring-slot antenna'
    >>> box.path.value = "no such file.csv"
    >>> box.report
    "Refused 'no such file.csv': there is no file ..."
    """

    def __init__(self) -> None:
        self.upload = widgets.FileUpload(description="Upload")
        self.reset = widgets.Button(description="Use the antenna")
        self.path = _field("or a path", placeholder="sweep.csv, then Enter", continuous_update=False)
        self.options = _field("options", placeholder="channel=0, then Enter", continuous_update=False)
        self._source: Any = None
        self._name, self._holding, self._shown = "", False, widgets.HTML()
        super().__init__([widgets.HBox([self.upload, self.reset]), self.path, self.options, self._shown])
        self.reset.on_click(lambda button: self._changed(button))
        for widget in (self.upload, self.path, self.options):
            widget.observe(lambda change: self._changed(change.owner), "value")
        self._read()

    @property
    def measurement(self) -> Measurement:
        """The file, read afresh; the antenna if there is none. A refused file raises `ValueError`."""
        found = self._read()
        if found is None:
            raise ValueError(self.report)
        return found

    def _changed(self, widget: widgets.Widget) -> None:
        if self._holding:
            return
        self._holding = True
        try:
            if widget is not self.options:
                self._switch(widget)
        finally:
            self._holding = False
        self._read()

    def _switch(self, widget: widgets.Widget) -> None:
        if self._source is not None:  # one file's `columns` would silently misread the next
            self.options.value = ""
        if widget is not self.upload:
            self.upload.value = ()
        if widget is not self.path:
            self.path.value = ""
        if self.upload.value:
            self._source, self._name = self.upload.value, self.upload.value[0]["name"]
        else:
            self._name = self.path.value.strip().strip('"')  # Windows copies a path with quotes
            self._source = self._name or None

    def _read(self) -> Measurement | None:
        found = None
        if self._source is None:
            antenna = datasets.ring_slot()
            found = Measurement(antenna.w / (2 * np.pi), antenna.H, name="ring-slot antenna")
            self.report = "No file yet, so the notebook uses the ring-slot antenna."
        else:
            self._shown.value = _as_text("Reading…", "report")
            try:
                found = read_response(self._source, **_options(self.options.value))
                self.report = f"{found!r}\nNow choose Run > Run All Cells. This box keeps the file."
            except ValueError as reason:
                self.report = f"Refused {self._name!r}: {reason}"
        self._shown.value = _as_text(self.report, "report")
        return found


def in_band(m: Measurement, low: float, high: float) -> tuple[Array, Array]:
    """Frequencies and response from `low` to `high` Hz, less zeros with no dB value. See notebook 19.

    Examples
    --------
    >>> in_band(Measurement(range(10), np.ones(10)), 2, 7)[0]
    array([2., 3., 4., 5., 6., 7.])
    """
    keep = (low <= m.f) & (m.f <= high) & (m.has_phase | (m.H != 0))
    if (count := len(np.unique(m.f[keep & (m.H != 0)]))) < 6:
        span = f"{m.f.min():g} to {m.f.max():g} Hz"
        raise ValueError(f"the band holds {count} usable frequencies and needs 6; the file covers {span}")
    return m.f[keep], m.H[keep]


def samples(f: Array, D: Array, weight: Array | None = None, fs: float | None = None) -> Samples:
    """Data at `f` Hz for a digital fit at the rate `fs`, or else for an analog one. See notebook 19.

    Examples
    --------
    >>> samples(np.array([1.0]), np.array([1j])).w.round(2)
    array([6.28])
    """
    return Samples(f if fs else 2 * np.pi * f, D, weight, analog=not fs, fs=fs)


def _hertz(data: Samples) -> Array:
    return data.w if data.fs else data.w / (2 * np.pi)


def unit(f: Array) -> str:
    """The unit that suits an axis of these frequencies in Hz. See notebook 19.

    Examples
    --------
    >>> unit(np.array([75e9, 110e9]))
    'GHz'
    """
    return ("Hz", "kHz", "MHz", "GHz")[int(np.searchsorted([1e4, 1e6, 1e9], np.median(f)))]


def halves(data: Samples) -> tuple[Samples, Samples]:
    """Every other point, and those between them, after thinning to 600 at most. See notebook 19.

    Examples
    --------
    >>> [len(half.w) for half in halves(datasets.ring_slot())]
    [51, 50]
    """
    kept = np.linspace(0, len(data.w) - 1, min(len(data.w), 600)).round().astype(int)
    seen, unseen = (
        replace(data, w=data.w[k], H=data.H[k], weight=None if data.weight is None else data.weight[k])
        for k in (kept[::2], kept[1:-1:2])
    )
    return seen, unseen


def _most_order(data: Samples) -> int:
    return (len(np.unique(data.w)) - 1) // 2


def quick_fit(data: Samples, order: int, starts: int = 2) -> Fit:
    """A trial fit with nb = na, without warnings; of lower order if the data bear no more. See notebook 19.

    Examples
    --------
    >>> round(quick_fit(datasets.ring_slot(), 3).error, 2)
    0.04
    """
    method = fit if np.iscomplexobj(data.H) else fit_magnitude
    order = min(order, _most_order(data))
    with warnings.catch_warnings(action="ignore", category=FitWarning):
        try:
            return method(
                data.w, data.H, order, order, data.weight, analog=data.analog, fs=data.fs, starts=starts
            )
        except np.linalg.LinAlgError:  # exact data can leave surplus poles with nothing to hold them
            if order == 0:
                raise
            return quick_fit(data, order - 1, starts)


def anchored(f: Array, D: Array, W: Array, fs: float, strength: float) -> tuple[Array, Array, Array]:
    """Add points from 0 Hz up to complex data, and from there to Nyquist. See notebook 19.

    They hold the nearest measured value, whose imaginary part fades to zero at the far end. Each stretch
    weighs as much as the data would at `strength` times their least weight.

    Examples
    --------
    >>> len(anchored(np.array([1.0, 2.0]), np.array([1j, 1j]), np.ones(2), 8, 0.01)[0])
    202
    """
    if not strength:
        return f, D, W
    t, small = np.linspace(0, 1, 101)[:-1], np.full(100, strength * W[W > 0].min() * np.sqrt(len(f) / 100))
    for near, far in ((np.argmin(f), 0.0), (np.argmax(f), fs / 2)):
        if f[near] != far:
            f, D = np.r_[f, far + t * (f[near] - far)], np.r_[D, D[near].real + 1j * t * D[near].imag]
            W = np.r_[W, small]
    return f, D, W


def _everywhere(model: Filter, fs: float) -> tuple[Array, Array]:
    """Frequencies in Hz up to fs/2 that take in every resonance, and the same in the model's units."""
    resonances = abs(model.poles.imag if model.analog else np.angle(model.poles) * fs) / (2 * np.pi)
    f = np.unique(np.r_[fs / 2 * np.geomspace(1e-12, 1, 3000), np.linspace(0, fs / 2, 2000), resonances])
    f = f[f <= fs / 2]
    return f, 2 * np.pi * f if model.analog else f


def peak(model: Filter, fs: float) -> float:
    """The largest gain of a model from 0 to fs/2 Hz, looking closely at each resonance. See notebook 19.

    Examples
    --------
    >>> peak(Filter([1], [1, -0.5], fs=8000), 8000)
    2.0
    """
    return float(abs(model.response(_everywhere(model, fs)[1])).max())


def score(model: Filter, data: Samples) -> float:
    """The relative error, or the rms error in dB if the data have no phase. See notebook 19.

    Examples
    --------
    >>> score(Filter([10]), Samples(np.ones(3), np.ones(3)))
    20.0
    """
    if np.iscomplexobj(data.H):
        return data.error(model)
    miss = 20 * np.log10(abs(model.response(data.w) / data.H))
    return float(np.sqrt(np.average(miss**2, weights=None if data.weight is None else data.weight**2)))


def _draw(axes: Any, data: Samples, models: dict[str, Filter]) -> None:
    f, (left, right), has_phase = _hertz(data), axes, np.iscomplexobj(data.H)
    data, name = replace(data, weight=None), unit(f)
    plots.magnitude(left, data, unit=name, floor=-160)
    if has_phase:
        plots.phase(right, data, unit=name)
    for (label, model), line in zip(models.items(), ("-", "--")):
        w = f if model.fs else 2 * np.pi * f
        style: dict[str, Any] = {"label": label, "ls": line, "unit": name}
        style["color"] = plots.COLORS["best" if line == "-" else "second"]
        plots.magnitude(left, model, w, floor=-160, **style)
        if has_phase:
            x, degrees = right.lines[0].get_data()
            own = np.unwrap(np.angle(model.response(w[data.H != 0]), deg=True), period=360)
            own += 360 * np.round(np.median(degrees - own) / 360)  # on the same turn as the data
            right.plot(x, own, line, color=style["color"], label=label)
            plots.finish(right)
        else:
            plots.magnitude(right, samples(f, model.response(w) / data.H), marker="", **style)
            right.set_ylabel("fit less data (dB)")
    if not has_phase and not models:
        right.text(0.5, 0.5, "This file has no phase", ha="center", color=plots.COLORS["data"])
        right.set_axis_off()


def show(data: Samples, **models: Filter) -> None:
    """Draw data with up to two models: gain, and phase or else the miss in dB. See notebook 19.

    Examples
    --------
    >>> show(datasets.ring_slot(), trial=quick_fit(datasets.ring_slot(), 3))
    """
    _draw(plots.panels(2), data, models)


def show_everywhere(data: Samples, analog: Filter, digital: Filter) -> None:
    """Draw both models from below the data up to the digital one's Nyquist frequency. See notebook 19.

    Examples
    --------
    >>> show_everywhere(datasets.ring_slot(), Filter([1], analog=True), Filter([1], fs=4e11))
    """
    f, fs, ax = _hertz(data), digital.fs or 2 * np.pi, plots.panels()
    low, name = f[f > 0].min() / 20, unit(f)
    grid = np.union1d(_everywhere(analog, fs)[0], _everywhere(digital, fs)[0])
    grid = grid[grid >= low]
    style: dict[str, Any] = {"unit": name, "floor": -np.inf}
    plots.magnitude(ax, analog, 2 * np.pi * grid, label="analog", **style)
    plots.magnitude(ax, digital, grid, label="digital", ls="--", color=plots.COLORS["second"], **style)
    plots.magnitude(ax, replace(data, weight=None), **style)
    ax.set_xscale("log" if f.max() > 600 * low else "linear")


def sections_csv(model: Filter, source: str = "", delay: float = 0.0) -> str:
    """Second-order sections as CSV, a row each, with every digit, under `#` comments. See notebook 19.

    The name `source` is percent-encoded, so that it can start neither a line nor a spreadsheet's cell.

    Examples
    --------
    >>> print(sections_csv(Filter([0.5], [1, -0.5], fs=8000), "my sweep.csv"))
    # second-order sections fitted by dspteach
    # source: my sweep.csv
    # digital: ascending powers of 1/z at a sample rate of 8000.0 Hz
    # delay removed before the fit: 0.0 s
    # b0,b1,b2,a0,a1,a2
    0.5,0.0,0.0,1.0,-0.5,0.0
    """
    sos = model.sos
    if not np.isfinite(sos).all():
        raise ValueError("the gain of `model` overflows in rad/s; export a digital fit, or a lower order")
    kind = "digital: ascending powers of 1/z" + (f" at a sample rate of {model.fs} Hz" if model.fs else "")
    comments = [
        "second-order sections fitted by dspteach",
        f"source: {quote(source, safe=' ()', errors='backslashreplace')}",
        "analog: descending powers of s in rad/s (not for sosfilt)" if model.analog else kind,
        f"delay removed before the fit: {float(delay)} s",
        "b0,b1,b2,a0,a1,a2",
    ]
    rows = [",".join(map(repr, row)) for row in sos.tolist()]
    return "".join(f"{line}\n" for line in [*(f"# {comment}" for comment in comments), *rows])


class SaveBox(widgets.VBox):
    """A download link for `text`, and a button that writes it to a new file. See notebook 19.

    Attributes
    ----------
    path, button : widgets
        Nothing is written until the button is pressed, and never over an existing file.
    report : str

    Examples
    --------
    >>> SaveBox("1,0,0,1,0,0").report
    'Nothing has been written.'
    """

    def __init__(self, text: str) -> None:
        self._content, self._shown = text.encode(), widgets.HTML()
        self.path, self.button = _field("save as", value="sections.csv"), widgets.Button(description="Save")
        address = f"data:text/csv;base64,{b64encode(self._content).decode()}"
        link = f'<a download="sections.csv" href="{address}"><u>or download sections.csv</u></a>'
        super().__init__([widgets.HBox([self.path, self.button, widgets.HTML(link)]), self._shown])
        self.button.on_click(lambda button: self._say(self._save()))
        self._say("Nothing has been written.")

    def _say(self, text: str) -> None:
        self.report, self._shown.value = text, _as_text(text, "saved")

    def _save(self) -> str:
        name = self.path.value.strip().strip('"')
        if not name:
            return "Not saved: give the file a name."
        try:
            path = os.path.abspath(os.path.expanduser(name))
            with open(path, "xb") as file:
                file.write(self._content)
        except FileExistsError:
            return f"Not saved: {name!r} exists already. Choose another name."
        except (OSError, ValueError) as reason:
            return f"Not saved: {reason}."
        return f"Saved {path!r}."


def _scene(data: Samples, order: int, depth: float, turns: float = 0.0) -> Painter:
    f, gain, has_phase = _hertz(data), abs(data.H), np.iscomplexobj(data.H)
    delay, knee = turns / np.ptp(f), gain.max() * 10 ** (-depth / 20)
    if has_phase:
        data = replace(data, H=data.H * np.exp(2j * np.pi * f * delay), weight=1 / np.maximum(gain, knee))
    else:
        data = replace(data, weight=None)
    seen, unseen = halves(data)
    model = quick_fit(seen, order, 1)

    def paint(figure: Figure) -> str:
        _draw(figure.subplots(1, 2), unseen, {"fit to the other points": model})
        errors = [f"{score(model, half):.3g}{'' if has_phase else ' dB'}" for half in (seen, unseen)]
        more = f" A further {delay:.3g} s of delay is removed." if turns else ""
        reached = min(order, _most_order(seen))
        return (
            f"Order {reached}: error {errors[0]} on the fitted points, {errors[1]} on those held out.{more}"
        )

    return paint


def explore(data: Samples | None = None, order: int = 3, depth: float = 0) -> Explorer:
    """Fit half of `data` (from `samples`; by default the antenna), and show the rest. See notebook 19.

    Examples
    --------
    >>> explore().sentence
    'Order 3: error 0.036... on the fitted points, 0.036... on those held out.'
    """
    data = datasets.ring_slot() if data is None else data
    controls = {"order": Slider("order N", 1, max(24, int(order)), int(order))}
    if not np.iscomplexobj(data.H):
        return Explorer(partial(_scene, data, depth=0), controls)
    controls["depth"] = Slider("depth (dB)", 0, max(100, depth), depth, step=5)
    controls["turns"] = Slider("more delay (turns)", -2, 2, 0, step=0.05)
    return Explorer(partial(_scene, data), controls)
