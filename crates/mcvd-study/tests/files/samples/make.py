"""Writes the binary samples beside this file. Needs NumPy, SciPy, h5py and openpyxl."""

import itertools
import os
import struct

import h5py
import numpy as np
import openpyxl
from scipy.io import savemat
from scipy.sparse import csc_matrix, issparse, save_npz

WORDS = ["00000", "00111", "01001", "11010"]
BITS = np.array([[int(bit) for bit in word] for word in WORDS])
TAPS = np.array([0.25, 0.125, 0.0, 0.03125])


def workbook(name, number_format=None, edit=None, **sheets):
    book = openpyxl.Workbook()
    book.properties.creator = None
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in sheet["A"] if number_format else []:
            cell.number_format = number_format
    if edit:
        edit(book)
    book.save(name)


def big_endian_mat(name):
    """Doubles stored as bytes, which is how MATLAB saves small whole numbers."""

    def element(data_type, data):
        return struct.pack(">II", data_type, len(data)) + data + bytes(-len(data) % 8)

    matrix = (
        element(6, struct.pack(">II", 6, 0))
        + element(5, struct.pack(">ii", *BITS.shape))
        + struct.pack(">HH4s", 1, 1, b"C")
        + element(2, BITS.astype("u1").tobytes(order="F"))
    )
    with open(name, "wb") as file:
        file.write(b"MATLAB 5.0 MAT-file".ljust(124) + b"\x01\x00MI" + element(14, matrix))


def cells(rows):
    array = np.empty((len(rows), len(rows[0])), object)
    for place in np.ndindex(array.shape):
        array[place] = rows[place[0]][place[1]]
    return array


def structs(**fields):
    """A 1 by n struct array, from each field's n values."""
    array = np.empty((1, len(next(iter(fields.values())))), [(name, object) for name in fields])
    for name, values in fields.items():
        array[name] = cells([values])
    return array


def mat73(name, variables):
    """The layout of MATLAB's save -v7.3. A tuple stands for an object of the class it holds."""

    def references(group, key, array):
        targets = np.empty(array.shape, h5py.ref_dtype)
        for place in np.ndindex(array.shape):
            held = group.file.require_group("#refs#")
            targets[place] = put(held, f"r{next(numbers)}", array[place]).ref
        return group.create_dataset(key, data=targets.T)

    def put(group, key, value):
        if isinstance(value, tuple):
            made, kind = group.create_dataset(key, data=np.ones((1, 6), "u4")), value[0]
            made.attrs["MATLAB_object_decode"] = np.int32(3)
        elif isinstance(value, str):
            codes = np.array([[ord(letter)] for letter in value], "u2")
            made, kind = group.create_dataset(key, data=codes), "char"
        elif isinstance(value, dict):
            made, kind = group.create_group(key), "struct"
            for field, inner in value.items():
                put(made, field, inner)
        elif issparse(value):
            made, kind = group.create_group(key), "double"
            made.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
            made["data"] = value.data
            made["ir"], made["jc"] = value.indices.astype("u8"), value.indptr.astype("u8")
        elif np.asarray(value).dtype.names:
            made, kind = group.create_group(key), "struct"
            for field in value.dtype.names:
                references(made, field, value[field])
        elif np.asarray(value).dtype == object:
            made, kind = references(group, key, value), "cell"
        else:
            data = np.atleast_2d(value).astype(float).T
            packing = "gzip" if data.size > 10 else None
            made, kind = group.create_dataset(key, data=data, compression=packing), "double"
        made.attrs["MATLAB_class"] = np.bytes_(kind)
        return made

    numbers = itertools.count()
    with h5py.File(name, "w", userblock_size=512) as file:
        for key, value in variables.items():
            put(file, key, value)
    with open(name, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


os.chdir(os.path.dirname(os.path.abspath(__file__)))

np.save("words-bool.npy", BITS.astype(bool))
np.save("words-fortran.npy", np.asfortranarray(BITS.astype(">f8")))
np.save("words-int.npy", BITS.astype("i8"))
np.save("words-text.npy", np.array(WORDS))
np.save("taps.npy", TAPS.astype("f4"))
np.save("cube.npy", np.zeros((2, 2, 2), "u1"))
np.save("complex.npy", TAPS + 0j)

savemat("words-double.mat", {"C": BITS.astype(float), "n": 5, "note": "my code"})
savemat("words-logical.mat", {"C": BITS.astype(bool)}, do_compression=True)
savemat("words-int32.mat", {"C": BITS.astype("i4")})
savemat("words-char.mat", {"C": np.array(WORDS)}, do_compression=True)
savemat("both.mat", {"C": BITS.astype("u1"), "p": TAPS}, do_compression=True)
savemat("sparse.mat", {"C": csc_matrix(BITS.astype(float))})
big_endian_mat("words-big-endian.mat")

workspace = {
    "run": {"fs": 100, "link": {"C": BITS, "p": TAPS}},
    "c": cells([[TAPS / 2, TAPS]]),
    "s": structs(x=[TAPS / 2, TAPS], id=["a", "b"]),
    "each": structs(p=list(TAPS)),
    "texts": cells([[word] for word in WORDS]),
    "rows": cells([list(BITS)]),
    "sheet": cells([["index", "tap"]] + [[i, tap] for i, tap in enumerate(TAPS)]),
    "H": csc_matrix(BITS.astype(float)),
    "index": np.arange(4),
}
savemat("workspace-v6.mat", workspace)
savemat("workspace-v7.mat", workspace, do_compression=True)
mat73("workspace-v73.mat", workspace)
mat73("objects-v73.mat", {"T": ("table",), "p": TAPS, "fs": 100})
savemat("v4.mat", {"p": TAPS, "H": workspace["H"], "texts": np.array(WORDS)}, format="4")

G = [[1, 0, 0, 0, 1, 0, 1], [0, 1, 0, 0, 1, 1, 1], [0, 0, 1, 0, 1, 1, 0], [0, 0, 0, 1, 0, 1, 1]]
H = [[1, 1, 1, 0, 1, 0, 0], [0, 1, 1, 1, 0, 1, 0], [1, 1, 0, 1, 0, 0, 1]]
savemat("hamming.mat", {"code": {"G": G, "H": H, "n": 7}}, do_compression=True)
savemat("only-checks.mat", {"H": H, "n": 7}, do_compression=True)
savemat("stepped.mat", {"p": TAPS, "dt": 0.1}, do_compression=True)
savemat("timed.mat", {"p": TAPS, "tau": [0.1, 0.2, 0.3, 0.4]}, do_compression=True)

records = np.array(list(enumerate(TAPS)), [("index", "<i2"), ("tap", ">f8")])
np.save("records.npy", records)
np.savez("stored.npz", C=BITS, **{"p, 0.3 s": TAPS})
np.savez_compressed("packed.npz", p=TAPS, slot=0.3, settings={"slot": 0.3})
save_npz("words-csr.npz", workspace["H"].tocsr())
with h5py.File("plain.h5", "w", libver="latest") as file:
    file.create_dataset("link/C", data=BITS.astype(bool), chunks=(3, 2), shuffle=True)
    file["link/p"], file["records"], file["texts"] = TAPS.astype(">f4"), records, WORDS
    file["link/p"].attrs["scale"] = 2

numbers = [[int(word)] for word in WORDS]
workbook(
    "words-text.xlsx", notes=[["My code"]], code=[[], [None, "word"]] + [[None, w] for w in WORDS]
)
workbook("words-padded.xlsx", number_format="00000", code=numbers)
workbook("both.xlsx", code=BITS.tolist(), taps=[TAPS.tolist()])
workbook("eaten.xlsx", code=numbers)
workbook("eaten-evenly.xlsx", code=[[100], [101], [110], [111]])
workbook("formula.xlsx", taps=[[0.25], [0.125], ["=A2/2"]])


def hide(book):
    book["old"].sheet_state = "hidden"
    book["new"].row_dimensions[2].hidden = True


def as_error(cell):
    cell.data_type = "e"


column = [[tap] for tap in TAPS]
workbook("hidden.xlsx", edit=hide, old=[[0.5], [0.25]], new=column)
workbook("spill.xlsx", taps=[*column, ["#SPILL!"]], edit=lambda book: as_error(book["taps"]["A5"]))
