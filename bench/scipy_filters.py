"""Prints the seconds that SciPy takes to smooth a grid, and to find its distances. Reading is not counted."""
import json
import sys
from time import perf_counter

import numpy as np
from scipy import ndimage

job = json.loads(sys.argv[1])
values = np.fromfile(job['file'], job['type']).reshape(job['dims'][::-1])
present = values > job['floor']

began = perf_counter()
ndimage.gaussian_filter(values, job['sigmas'][::-1], output=np.float32, mode='nearest')
smoothed = perf_counter()
ndimage.distance_transform_edt(present, sampling=job['spacing'][::-1])
print(json.dumps([smoothed - began, perf_counter() - smoothed]))
