"""Writes the binary samples beside this file. Needs NumPy, SciPy and openpyxl."""

import os
import struct

import numpy as np
import openpyxl
from scipy.io import savemat
from scipy.sparse import csc_matrix

WORDS = ["00000", "00111", "01001", "11010"]
BITS = np.array([[int(bit) for bit in word] for word in WORDS])
TAPS = np.array([0.25, 0.125, 0.0, 0.03125])


def workbook(name, number_format=None, **sheets):
    book = openpyxl.Workbook()
    book.properties.creator = None
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in sheet["A"] if number_format else []:
            cell.number_format = number_format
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

numbers = [[int(word)] for word in WORDS]
workbook(
    "words-text.xlsx", notes=[["My code"]], code=[[], [None, "word"]] + [[None, w] for w in WORDS]
)
workbook("words-padded.xlsx", number_format="00000", code=numbers)
workbook("both.xlsx", code=BITS.tolist(), taps=[TAPS.tolist()])
workbook("eaten.xlsx", code=numbers)
workbook("eaten-evenly.xlsx", code=[[100], [101], [110], [111]])
workbook("formula.xlsx", taps=[[0.25], [0.125], ["=A2/2"]])
