"""tslearn's time warping between all rows, or scikit-learn's distances with FasterPAM."""
import json
import sys
import time

try:
    import numpy
    from kmedoids import fasterpam
    from sklearn.metrics import pairwise_distances
    from tslearn.metrics import cdist_dtw
except ImportError:
    sys.exit(3)

rows, features, clusters, band = map(int, sys.argv[2:6])
x = numpy.fromfile(sys.argv[1], numpy.float32, rows * features).reshape(rows, features)


def warp(series: numpy.ndarray) -> numpy.ndarray:
    return cdist_dtw(series, global_constraint="sakoe_chiba", sakoe_chiba_radius=band)


if band:
    warp(x[:3])
began = time.perf_counter()
matrix = warp(x) if band else pairwise_distances(x)
loss = fasterpam(matrix, clusters, random_state=0).loss
print(json.dumps({"seconds": time.perf_counter() - began, "loss": float(loss)}))
