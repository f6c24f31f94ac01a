"""Every explorer at both ends of every control, and the panel that they share."""

import importlib
import pkgutil

import pytest
from matplotlib import pyplot

import dspteach as dt
from dspteach import explorers
from dspteach.explorers import Choice, Explorer, Slider

FACTORIES = {
    f"{module.name}.{name}": factory
    for module in pkgutil.iter_modules(explorers.__path__)
    if not module.name.startswith("_")
    for name, factory in vars(importlib.import_module(f"dspteach.explorers.{module.name}")).items()
    if name.startswith("explore") and callable(factory)
}


def ends(widget):
    if hasattr(widget, "options"):
        return widget.options
    return (
        [widget.base**widget.min, widget.base**widget.max]
        if hasattr(widget, "base")
        else [widget.min, widget.max]
    )


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("name", FACTORIES)
def test_each_end_of_each_control_gives_a_picture_and_a_sentence(name):
    panel = FACTORIES[name]()
    assert panel.refusal is None
    defaults = {key: widget.value for key, widget in panel.controls.items()}
    first = (panel.picture, panel.sentence)
    for key, widget in panel.controls.items():
        seen = {first}
        for value in ends(widget):
            if value != defaults[key]:
                panel.set(**{k: v for k, v in defaults.items() if k != key}, **{key: value})
                assert panel.picture.startswith(b"\x89PNG") and panel.sentence.endswith((".", "?"))
                assert "nan" not in panel.sentence.split()
                # A refusal must be one of ours, which names an argument, and not a slip in the scene.
                ours = isinstance(panel.refusal, dt.InfeasibleError | dt.SolverError | None)
                assert ours or "`" in str(panel.refusal)
                seen.add((panel.picture, panel.sentence))
        assert len(seen) > 1, f"{key} changes nothing"
    assert not pyplot.get_fignums()


def echo(**values):
    if values.get("kind") == "bad":
        raise ValueError("<b>`kind`</b> is bad")

    def paint(figure):
        figure.text(0, 0, str(values))
        return str(values)

    return paint


def edges():
    controls = {name: Slider(name, 0.1, 0.9, value, 0.1) for name, value in zip("abc", (0.2, 0.4, 0.6))}
    return Explorer(echo, controls, ordered="abc")


def test_moving_a_widget_redraws_that_panel_alone():
    one, other = edges(), edges()
    before = one.picture
    one.controls["b"].value = 0.5
    assert one.picture != before and "'b': 0.5" in one.sentence
    assert other.picture == before


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        ("a", 0.5, [0.5, 0.6, 0.7]),
        ("a", 0.9, [0.7, 0.8, 0.9]),
        ("c", 0.1, [0.1, 0.2, 0.3]),
        ("b", 0.2, [0.1, 0.2, 0.6]),
    ],
)
def test_band_edges_push_each_other(name, value, expected):
    panel = edges()
    panel.controls[name].value = value
    assert [widget.value for widget in panel.controls.values()] == pytest.approx(expected)


def test_a_refusal_becomes_a_sentence_that_stays_text():
    panel = Explorer(echo, {"kind": Choice("kind", ["good", "bad"])})
    panel.set(kind="bad")
    assert panel.sentence == "<b>`kind`</b> is bad."
    assert "<b>" not in panel.children[-1].value
    panel.set(kind="good")
    assert panel.refusal is None


def test_says_that_it_is_busy_while_it_computes():
    panel, captions = edges(), []
    panel.children[-1].observe(lambda change: captions.append(change.new), "value")
    panel.set(a=0.1)
    assert "Computing" in captions[0] and "Computing" not in captions[-1]
