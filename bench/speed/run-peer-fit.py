"""A whole default fit by scikit-learn or faiss, from rows in memory to centers and labels."""
import json
import sys
import time

try:
    import numpy

    if sys.argv[6] == "faiss":
        from faiss import Kmeans
    else:
        from sklearn.cluster import KMeans
except ImportError:
    sys.exit(3)

rows, features, clusters = map(int, sys.argv[2:5])
x = numpy.fromfile(sys.argv[1], numpy.float32).reshape(rows, features)
began = time.perf_counter()
if sys.argv[6] == "faiss":
    model = Kmeans(features, clusters)
    model.train(x)
    centers, labels = model.centroids, model.index.search(x, 1)[1].ravel()
else:
    model = KMeans(clusters, n_init=1, random_state=0).fit(x)
    centers, labels = model.cluster_centers_, model.labels_
seconds = time.perf_counter() - began
step = 10000
sse = sum(((x[at : at + step] - centers[labels[at : at + step]].astype(float)) ** 2).sum() for at in range(0, rows, step))
print(json.dumps({"seconds": seconds, "sse": sse}))
