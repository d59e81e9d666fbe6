"""One of scikit-learn's other algorithms. Further argument: dbscan, spectral, mixture or birch."""
import json
import sys
import time

from peak import peak

try:
    import numpy
    from sklearn.cluster import DBSCAN, Birch, SpectralClustering
    from sklearn.mixture import GaussianMixture
except ImportError:
    sys.exit(3)

rows, features, clusters = map(int, sys.argv[2:5])
x = numpy.fromfile(sys.argv[1], numpy.float32).reshape(rows, features)
began = time.perf_counter()
whole = {
    # About the same number of neighbours at every size, which is its best case.
    "dbscan": DBSCAN(eps=5 / rows ** 0.5, min_samples=5),
    "spectral": SpectralClustering(clusters, affinity="nearest_neighbors", random_state=0),
    "mixture": GaussianMixture(clusters, random_state=0),
}
if sys.argv[6] in whole:
    labels = whole[sys.argv[6]].fit_predict(x)
    seconds = time.perf_counter() - began
else:
    model = Birch(threshold=0.5, n_clusters=clusters, compute_labels=False)
    for at in range(0, rows, 10000):
        model.partial_fit(x[at:at + 10000])
    seconds = time.perf_counter() - began
    labels = model.predict(x[:10000])
print(json.dumps({"seconds": seconds, "wholeBytes": peak(), "labels": labels[:50000].tolist()}))
