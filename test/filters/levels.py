"""scikit-image's thresholds of a field, and SciPy's distances with the holes filled and a blur after."""
import json
import sys
from pathlib import Path

import numpy as np
from scipy import ndimage
from skimage import filters

folder = Path(sys.argv[1])
job = json.loads((folder / 'job.json').read_text())
values = np.fromfile(folder / 'values.raw').reshape(job['dims'][::-1]).squeeze()
inside = ndimage.binary_fill_holes(values > job['floor'])
distance = ndimage.distance_transform_edt(inside)
np.where(inside, ndimage.gaussian_filter(distance, 1, mode='nearest'), 0).tofile(folder / 'distance.raw')
levels = {
    'otsu': filters.threshold_otsu(values, 65536),
    'whole': float(filters.threshold_otsu(np.round(200 * values).astype(int))),
    'li': filters.threshold_li(values, tolerance=1e-9),
}
print(json.dumps(levels | {'filled': int((inside != (values > job['floor'])).sum())}))
