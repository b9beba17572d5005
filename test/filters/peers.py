"""scikit-image's watershed of each job in a folder, from the same peaks. SciPy prepares the field."""
import json
import sys
from pathlib import Path

import numpy as np
from scipy import ndimage
from skimage.segmentation import watershed

folder = Path(sys.argv[1])
job = json.loads((folder / 'job.json').read_text())
values = np.fromfile(folder / 'values.raw', np.float32).reshape(job['dims'][::-1]).squeeze()
if 'smooth' in job:
    values = ndimage.gaussian_filter(values.astype(float), job['smooth'], mode='nearest').astype(np.float32)
present = values > job['floor']
if job.get('distance'):
    values = ndimage.distance_transform_edt(present).astype(np.float32)
markers = np.zeros(values.shape, np.int32)
markers.flat[job['peaks']] = np.arange(len(job['peaks'])) + 1
labels = watershed(-values, markers, connectivity=values.ndim, mask=present)
labels.astype(np.int32).tofile(folder / 'labels.raw')
values.tofile(folder / 'prepared.raw')
print('{}')
