"""Writes the fuzzers' first inputs, a folder a target, under the folder that is given."""

import gzip
import json
import sys
from pathlib import Path

import io_files as files

BESIDE = b"\n=beside=\n"
ONE, TWO = files.signals(1, 4), files.signals(2, 4)
GRID = files.signals(2, 1, 1, 4, 2).astype("c8")
KEYS = files.KEYS | {"dim_5": "DIM_EDIT", "dim_5_header": {"a": [1, 2]}, "RxOffset": 1, "b": None}
LINES = b"# nucleus: 1H\nAmplitude;frequency_hz;damping_per_s;phase_rad;genuine\n1,5;2;3;4;true\n"
TEXTS = [
    b"# dwell_s: 0.001\n# points: 2\ntime (ms),re,im\n0,1.5,-2\n1,3D-1,4\n",
    "title\r\n(1+2j)\r\n3 - 4i\r\n(5,6)\r\n".encode("utf-16"),
    b'sep=;\n"1,5";2 # caf\xe9\n;;\n3;4\n',
    b"# axes: x=2 y=1 z=1 DIM_DYN=1\n1 2 3 4\n",
    b"".join(b"0.%d\t%d\n" % (n, n * n) for n in range(9)),
    gzip.compress(b"1,05\n2,5\n"),
]
VOXEL = {f"{a}_{b}": 9 for a in ("lr", "ap", "cc") for b in ("size", "off_center", "angulation")}
SEEDS = {
    "text": TEXTS,
    "array": TEXTS,
    "lines": [LINES, b"# frequency_hz damping_per_s amplitude phase_rad\n1 2 3 4\n"],
    "nifti": [
        files.nifti(GRID, KEYS),
        gzip.compress(files.nifti(GRID, KEYS, 1, ">")),
        files.nifti(GRID, None, 1) + BESIDE + json.dumps(KEYS).encode(),
    ],
    "philips": [
        BESIDE.join(files.philips(ONE, volume_selection_enable='"yes"', **VOXEL)),
        BESIDE.join(files.philips(TWO, phase_encoding_enable='"yes"', dim2_pnts=2, dim3_pnts=1)),
    ],
    "siemens": [files.rda(TWO, (2, 1, 1))],
    "bruker": [BESIDE.join(files.bruker(files.signals(2, 20), DSPFVS=13, DECIM=2, AQ_mod=3))],
    "varian": [BESIDE.join(files.varian(files.signals(2, 2, 4)))],
    "nmrpipe": [files.nmrpipe(TWO)],
    "jmrui": [files.mrui(TWO, b"\0\1a"), files.jmrui_text(TWO)],
    "lcmodel": [files.raw(ONE[0]) + BESIDE + b" $LCMODL deltat=5e-4 nunfil=4 $END\n"],
    "npy": [files.npy(TWO), files.npy(GRID.real.T, (2, 0))],
    "mat": [
        files.mat({"s": {"fids": ONE, "dwelltime": 1e-3}}),
        files.mat({"fid": TWO}, do_compression=True),
        files.mat({"fid": TWO}, format="4"),
    ],
}

for target, seeds in SEEDS.items():
    folder = Path(sys.argv[1], target)
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (folder / f"seed-{number}").write_bytes(seed)
