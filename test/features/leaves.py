"""astrodendro's leaves of a field at each of some settings, as one label image each."""
import json
import sys
from pathlib import Path

import numpy as np

# Older versions of astrodendro use these names, which NumPy has dropped.
np.int, np.float = int, float
from astrodendro import Dendrogram

folder = Path(sys.argv[1])
job = json.loads((folder / 'job.json').read_text())
values = np.fromfile(folder / 'values.raw').reshape(job['dims'][::-1]).squeeze()
for index, each in enumerate(job['settings']):
    found = Dendrogram.compute(values, min_value=each['floor'], min_delta=each['persistence'], min_npix=each['minSize'])
    leaves = [leaf.idx for leaf in found.leaves]
    np.where(np.isin(found.index_map, leaves), found.index_map + 1, 0).astype('<i4').tofile(folder / f'{index}.raw')
print('{}')
