"""Sources, workbooks, Touchstone, WAV, limits, and `Measurement` itself."""

import io
import pickle
import subprocess
import sys
import wave
import zipfile

import ipywidgets
import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose
from scipy.io import wavfile

from dspteach.data import Measurement, read_response

CSV = "Freq (Hz),Gain (dB),Phase (°)\n10,0,0\n100,-20,-90\n".encode("cp1252")
ROWS = [["Freq (kHz)", "Gain (dB)", "Phase (deg)"], [0.01, 0, 0], [0.1, -20, -90]]
TWO_PORT = "! made up\n# MHz S RI R 50\n1 .1 0 .2 .5 .3 0 .4 0\n2 .1 0 .6 .7 .3 0 .4 0 ! last\n"
VERSION_2 = (
    "[Version] 2.0\n# Hz S RI R 50\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n"
    "[Number of Frequencies] 1\n[Reference]\n50 75\n[Network Data]\n1 .1 0 .2 0 .3 0 .4 0\n[End]\n"
)
IMPULSE = np.array([0, 0.5, -0.25, 0.125, 0, 0, 0, 0])


def upload(content, name):
    return {"name": name, "content": memoryview(content.encode() if isinstance(content, str) else content)}


def check(m):
    assert_allclose(m.f, [10, 100])
    assert_allclose(m.H, [1, -0.1j], atol=1e-15)


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def wav(samples):
    file = io.BytesIO()
    wavfile.write(file, 8000, samples)
    return file.getvalue()


def test_every_kind_of_source(tmp_path):
    path = tmp_path / "sweep.csv"
    path.write_bytes(CSV)
    widget = ipywidgets.FileUpload()
    widget.set_state({"value": [{**upload(CSV, "sweep.csv"), "type": "", "size": 1, "last_modified": 0}]})
    with path.open("rb") as binary, path.open(encoding="utf-8") as text:
        for source in path, str(path), binary, text, widget, widget.value, widget.value[0]:
            check(m := read_response(source))
            assert m.name == "sweep.csv" and m.fs is None
    for source in CSV, bytearray(CSV), io.BytesIO(CSV), io.StringIO(CSV.decode("cp1252")):
        check(read_response(source))


def test_bad_sources(tmp_path):
    for source, message in [
        (tmp_path / "absent.csv", "no file"),
        (tmp_path, "cannot open"),
        ("f,dB\n1,2\n", "is a path"),
        (ipywidgets.FileUpload(), "0 files"),
        ((upload(CSV, "a"), upload(CSV, "b")), "2 files"),
        (None, "pass a path"),
        (b"", "empty"),
        (bytes(range(256)), "binary"),
        (b"\xd0\xcf\x11\xe0 old", r"\.xls"),
        (b"PK\x03\x04 cut", "not a sound"),
    ]:
        with pytest.raises(ValueError, match=message):
            read_response(source)


def test_limits(tmp_path):
    with open(tmp_path / "big.csv", "wb") as file:
        file.truncate(2**26 + 1)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(2**26 + 1))
    for source in tmp_path / "big.csv", packed.getvalue(), b"1,2\n" * 1_200_000, b"1," * 60_000:
        with pytest.raises(ValueError, match="above the limit"):
            read_response(source)


def test_measurement_is_immutable_and_pickles():
    original = read_response(upload(CSV, "<b>x.csv"))
    m = pickle.loads(pickle.dumps(original))
    check(m)
    assert repr(m) == repr(original) and not hasattr(m, "_repr_html_")
    for part in "<b>x.csv", "Windows-1252", "commas", "column 3 'Phase (°)': phase in deg", "1 above":
        assert part in repr(m)
    with pytest.raises(AttributeError):
        m.fs = 1
    with pytest.raises(ValueError, match="read-only"):
        m.H[0] = 0
    with pytest.raises(ValueError, match="`f` has 2"):
        Measurement([1, 2], [1])


def test_parsers_load_only_when_used():
    code = "import sys, dspteach.data as d; d.read_response(b'Hz,dB\\n1,0'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"skrf", "openpyxl", "ipywidgets"} & set(loaded.split())


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [["Title"], [], *([None, *row] for row in ROWS), [], ["checked"]],
        [ROWS[0], ["0,01", "0", 0], [0.1, "−20,0", -90]],
        [[";".join(map(str, row))] for row in ROWS],
    ],
)
def test_workbook(rows):
    check(read_response(workbook(Notes=[["serial", 1, 2]], Data=rows)))


def test_several_sheets():
    data = workbook(Before=[ROWS[0], [1, 2, 3], [4, 5, 6]], After=ROWS)
    with pytest.raises(ValueError, match="Before.*After.*sheet="):
        read_response(data)
    check(read_response(data, sheet="After"))
    check(read_response(data, sheet=2))


def test_formula_without_a_stored_value():
    with pytest.raises(ValueError, match="line 3.*empty"):
        read_response(workbook(Data=[*ROWS[:2], [0.1, "=B2-20", -90]]))


@pytest.mark.parametrize(
    "text, name",
    [
        (TWO_PORT, "a.S2P"),
        (TWO_PORT, ""),
        (TWO_PORT.replace("MHz S RI R 50", "r 50 ri mhz"), "a.s2p"),
        (TWO_PORT.replace(".", "0,"), "a.s2p"),
        (TWO_PORT.replace(" .3", "\n .3"), "a.txt"),
        (TWO_PORT + "1 2.5 .5 45 10\n2 2.7 .4 50 11\n", "noise.s2p"),
        ("# MHz S RI R 50\n2 .1 0 .6 .7 .3 0 .4 0\n1 .1 0 .2 .5 .3 0 .4 0\n", "descending.s2p"),
    ],
)
def test_two_port(text, name):
    m = read_response(upload(text.encode("utf-16"), name))
    assert_allclose(m.f, [1e6, 2e6])
    assert_allclose(m.H, [0.2 + 0.5j, 0.6 + 0.7j])
    assert_allclose(read_response(upload(text, name), parameter="s12").H, 0.3)


@pytest.mark.parametrize(
    "text, parameter, value",
    [
        ("# Hz S DB R 50\n1 -20 90", None, 0.1j),
        ("# Hz S MA R 50\n1 0.5 0", "Z11", 150),
        ("# Hz Z RI R 50\n1 3 0", None, 0.5),
        ("# Hz Y RI R 50\n1 2 0", "Y11", 0.04),
        ("# Hz S RI R 50\n1 1 0 2 0 3 0\n4 0 5 0 6 0\n7 0 8 0 9 0", "S23", 6),
        (VERSION_2, None, 0.3),
        (VERSION_2.replace("12_21", "21_12\n[Matrix Format] Upper").replace(" .3 0", ""), None, 0.2),
    ],
)
def test_touchstone_forms(text, parameter, value):
    assert_allclose(read_response(text.encode(), parameter=parameter).H, [value], atol=1e-12)


@pytest.mark.parametrize(
    "text, options, message",
    [
        (TWO_PORT + "3 .1 0 .2", {}, "line [45]"),
        (TWO_PORT + "3 .1 0 .2 .5", {}, "line 5"),
        (TWO_PORT.replace(".6", "x"), {}, "line 4"),
        (TWO_PORT.replace(".6", "nan"), {}, "line 4"),
        (TWO_PORT * 2, {}, "one sweep"),
        (TWO_PORT.replace("MHz", "THz"), {}, "option line"),
        (VERSION_2.replace("cies] 1", "cies] 2"), {}, "declares 2"),
        (TWO_PORT, {"parameter": "S31"}, "no parameter"),
        (TWO_PORT, {"columns": ("hz", "db")}, "no meaning"),
    ],
)
def test_touchstone_refusals(text, options, message):
    with pytest.raises(ValueError, match=message):
        read_response(upload(text, "a.s2p"), **options)


def test_a_pickle_is_never_loaded(tmp_path):
    class Witness:
        def __reduce__(self):
            return open, (str(tmp_path / "loaded"), "w")

    (tmp_path / "a.s2p").write_bytes(pickle.dumps(Witness(), protocol=0))
    with pytest.raises(ValueError):
        read_response(tmp_path / "a.s2p")
    assert not (tmp_path / "loaded").exists()


@pytest.mark.parametrize("width", [1, 2, 3, 4, "f4", "f8"])
def test_wav_sample_formats(width):
    if isinstance(width, str):
        file = io.BytesIO(wav(IMPULSE.astype(width)))
    else:
        with wave.open(file := io.BytesIO(), "wb") as writer:
            writer.setparams((1, width, 8000, 0, "NONE", ""))
            levels = (IMPULSE + (width == 1)) * 2 ** (8 * width - 1)
            writer.writeframes(b"".join(int(v).to_bytes(width, "little", signed=width > 1) for v in levels))
    m = read_response(file.getvalue())
    assert m.fs == 8000 and m.has_phase
    assert_allclose(m.f, [0, 1000, 2000, 3000, 4000])
    assert_allclose(m.H, np.fft.rfft(IMPULSE))


def test_wav_channels_and_damage():
    stereo = wav(np.c_[IMPULSE, -IMPULSE])
    for data, message in (stereo, "channel="), (stereo[:-16], "cut short"), (wav(IMPULSE * np.nan), "NaN"):
        with pytest.raises(ValueError, match=message):
            read_response(data)
    for channel in 1, "right":
        assert_allclose(read_response(stereo, channel=channel).H, -np.fft.rfft(IMPULSE))
    assert_allclose(read_response(wav(np.c_[IMPULSE, IMPULSE])).H, np.fft.rfft(IMPULSE))


@pytest.mark.parametrize("seed", range(3))
def test_any_bytes_give_a_result_or_a_clear_error(seed):
    rng = np.random.default_rng(seed)
    samples = [CSV, TWO_PORT.encode(), VERSION_2.encode(), wav(IMPULSE), workbook(Data=ROWS), rng.bytes(99)]
    for sample in samples * 30:
        data = bytearray(sample)
        for at in rng.integers(len(data), size=rng.integers(1, 4)):
            data[at : at + rng.choice([1, 1, 1, 0, 50])] = rng.bytes(1)
        try:
            m = read_response(data)
        except ValueError as error:
            assert type(error) is ValueError and "; " in str(error), data
        else:
            assert np.isfinite(m.H).all() and m.f.shape == m.H.shape and m.f[0] >= 0
