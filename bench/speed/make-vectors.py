"""Saves a .npy matrix as a Parquet file with one column of vectors, under PyArrow's defaults."""
import sys

try:
    import numpy
    import pyarrow
    import pyarrow.parquet
except ImportError:
    sys.exit(3)

rows = numpy.load(sys.argv[1])
vectors = pyarrow.FixedSizeListArray.from_arrays(pyarrow.array(rows.ravel()), rows.shape[1])
pyarrow.parquet.write_table(pyarrow.table({"id": numpy.arange(len(rows)), "embedding": vectors}), sys.argv[2])
print("{}")
