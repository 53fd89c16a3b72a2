"""The processing steps."""

import numpy as np
from twins import common


def bands(text):
    return [sorted(map(float, band.split(":"))) for band in text.split(";") if band]


def remove(request, refit=False):
    c, options = common.samples(request), request["options"]
    u = np.linalg.svd(common.hankel(c, options["rows"]))[0][:, : options["order"]]
    z = np.linalg.eigvals(np.linalg.lstsq(u[:-1], u[1:], rcond=None)[0])
    hz = np.angle(z) / (2 * np.pi * request["dwell_s"])
    ppm = request["centre_ppm"] - hz / request["frequency_mhz"]
    chosen = np.zeros(len(z), bool)
    for x, key in ((hz, "remove_hz"), (ppm, "remove_ppm")):
        for low, high in bands(options.get(key, "")):
            chosen |= (low <= x) & (x <= high)
    g = common.amplitudes(c, z[chosen])[0] if refit else common.amplitudes(c, z)[0][chosen]
    rest = c - z[chosen] ** np.arange(len(c))[:, None] @ g
    return {"samples": common.pairs(rest), "removed_lines": int(chosen.sum())}


def modulate(request):
    c, options = common.samples(request), request["options"]
    t = common.times(request, len(c))
    hz = options["shift_hz"] - options["shift_ppm"] * request["frequency_mhz"]
    gauss = np.exp(-((np.pi * options["gauss_hz"] * t) ** 2) / np.log(16))
    return {
        "samples": common.pairs(c * gauss * np.exp(np.pi * (2j * hz - options["lorentz_hz"]) * t))
    }


def phase(request, bins=np.fft.fftfreq):
    c, options = common.samples(request), request["options"]
    place = bins(len(c)) - options["pivot_hz"] * request["dwell_s"]
    turn = np.exp(1j * np.radians(options["phase0_deg"] + options["phase1_deg"] * place))
    return {"samples": common.pairs(np.fft.ifft(np.fft.fft(c) * turn))}


def reference(request, interpolate=True):
    c, options, mhz = common.samples(request), request["options"], request["frequency_mhz"]
    y = abs(np.fft.fft(c, 4 * len(c)))
    hz = np.fft.fftfreq(len(y), request["dwell_s"])
    before, after = np.roll(y, 1), np.roll(y, -1)
    target = (request["centre_ppm"] - options["reference_ppm"]) * mhz
    peaks = (abs(hz - target) <= options["window_ppm"] * mhz) & (before < y) & (y >= after)
    m = np.argmax(y * peaks)
    curve = np.polyfit([-1, 0, 1], [before[m], y[m], after[m]], 2)
    shift = target - hz[m] + interpolate * hz[1] * curve[1] / (2 * curve[0])
    moved = c * np.exp(2j * np.pi * shift * common.times(request, len(c)))
    return {"samples": common.pairs(moved), "shift_hz": float(shift)}


METHODS = {"remove": remove, "modulate": modulate, "phase": phase, "reference": reference}
FAULTS = [
    ("amplitudes-of-the-band-alone", "remove", lambda r: remove(r, refit=True), None),
    (
        "ppm-as-frequency",
        "modulate",
        common.changing_option(modulate, "shift_ppm", np.negative),
        None,
    ),
    ("no-begin-time", "modulate", common.without_begin_time(modulate), None),
    ("opposite-phase", "phase", common.changing_option(phase, "phase0_deg", np.negative), None),
    ("bins-from-zero", "phase", lambda r: phase(r, lambda n: np.arange(n) / n), None),
    ("nearest-bin", "reference", lambda r: reference(r, interpolate=False), None),
]
