"""The ARI of scikit-learn's defaults on each file. Arguments: the kind of data, and the files."""
import json
import sys
import warnings

try:
    import numpy
    from sklearn.cluster import KMeans, SpectralClustering
    from sklearn.metrics import adjusted_rand_score
    from sklearn.mixture import GaussianMixture
    from sklearn.preprocessing import OneHotEncoder, scale
except ImportError:
    sys.exit(3)

warnings.simplefilter("ignore")
kind, *files = sys.argv[1:]
peers = {"k-means": lambda count: KMeans(count, n_init=10, random_state=0)}
if kind != "categorical":
    peers["Gaussian mixture"] = lambda count: GaussianMixture(count, random_state=0)
if kind.startswith("shapes"):
    peers["spectral clustering"] = lambda count: SpectralClustering(count, affinity="nearest_neighbors", random_state=0)

scores = {name: [] for name in peers}
for file in files:
    table = numpy.loadtxt(file, str, delimiter=",", skiprows=1, comments=None)
    cells, truth = table[:, :-1], table[:, -1]
    rows = OneHotEncoder().fit_transform(cells).toarray() if kind == "categorical" else cells.astype(float)
    if kind == "numeric":
        rows = scale(rows)
    counted = truth != "noise"
    for name, peer in peers.items():
        labels = peer(len(set(truth[counted]))).fit_predict(rows)
        scores[name].append(adjusted_rand_score(truth[counted], labels[counted]))
print(json.dumps({"scores": scores}))
