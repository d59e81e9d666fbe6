"""A whole default fit of sparse rows by scikit-learn."""
import json
import sys
import time

try:
    import numpy
    from scipy.sparse import csr_matrix
    from sklearn.cluster import KMeans
except ImportError:
    sys.exit(3)

rows, cols, clusters = map(int, sys.argv[2:5])
words = numpy.fromfile(sys.argv[1], numpy.int32)
indptr = words[: rows + 1]
indices, data = words[rows + 1 :].reshape(2, -1)
x = csr_matrix((data.view(numpy.float32), indices, indptr), shape=(rows, cols))
began = time.perf_counter()
model = KMeans(clusters, n_init=1, random_state=0).fit(x)
seconds = time.perf_counter() - began
centers, labels = model.cluster_centers_.astype(float), model.labels_
values = x.data.astype(float)
own = centers[numpy.repeat(labels, numpy.diff(indptr)), indices]
sse = (centers**2).sum(axis=1)[labels].sum() + (values * (values - 2 * own)).sum()
print(json.dumps({"seconds": seconds, "sse": sse, "iterations": int(model.n_iter_), "labels": labels.tolist()}))
