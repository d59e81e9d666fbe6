"""Prints the labels of scikit-learn's k-means, with one start. The exit status is 3 if it is absent."""
import json
import sys

try:
    import numpy
    from sklearn.cluster import KMeans
except ImportError:
    sys.exit(3)

path, features, clusters, weights_path = sys.argv[1:]
rows = numpy.fromfile(path, numpy.float32).reshape(-1, int(features)).astype(numpy.float64)
weights = numpy.fromfile(weights_path, numpy.float64)
model = KMeans(int(clusters), n_init=1, random_state=0).fit(rows, sample_weight=weights)
print(json.dumps({"labels": model.labels_.tolist()}))
