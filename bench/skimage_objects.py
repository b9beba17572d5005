"""Prints the seconds that scikit-image takes to find and measure a grid's objects, and how many it finds."""
import json
import sys
from time import perf_counter

import numpy as np
from scipy import ndimage
from skimage import measure, morphology, segmentation

job = json.loads(sys.argv[1])
kept = [axis for axis in (2, 1, 0) if job['dims'][axis] > 1]
values = np.fromfile(job['file'], job['type']).reshape([job['dims'][axis] for axis in kept])
floor = job['floor']

began = perf_counter()
smoothed = ndimage.gaussian_filter(values, [job['sigmas'][axis] for axis in kept], output=np.float32, mode='nearest')
peaks = morphology.h_maxima(np.maximum(smoothed, floor), job['persistence'])
labels = segmentation.watershed(-smoothed, measure.label(peaks), connectivity=values.ndim, mask=smoothed > floor)
columns = ['label', 'area', 'bbox', 'centroid', 'centroid_weighted', 'intensity_mean', 'intensity_min', 'intensity_max']
table = measure.regionprops_table(labels, values, columns)
print(json.dumps([perf_counter() - began, len(table['label'])]))
