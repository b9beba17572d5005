"""Prints what scikit-image measures of the mask in a folder."""
import json
import sys
from pathlib import Path

import numpy as np
from skimage.measure import perimeter_crofton, regionprops

folder = Path(sys.argv[1])
nx, ny, _ = json.loads((folder / 'dims.json').read_text())
mask = np.fromfile(folder / 'mask.raw', 'i4').reshape(ny, nx)
image = np.fromfile(folder / 'image.raw', 'f8').reshape(ny, nx)
rows = []
for region in regionprops(mask, image):
    perimeter = perimeter_crofton(region.image)
    top, left, bottom, right = region.bbox
    rows.append({
        'minValue': region.intensity_min,
        'maxValue': region.intensity_max,
        'std': image[mask == region.label].std(),
        'onEdge': int(top == 0 or left == 0 or bottom == ny or right == nx),
        'diameter': region.equivalent_diameter_area,
        'axis1': region.axis_major_length,
        'axis2': region.axis_minor_length,
        # Its angle is from the rows' axis, which is y.
        'orientation': 90 - np.degrees(region.orientation),
        'surface': perimeter,
        'roundness': 4 * np.pi * region.area / perimeter ** 2,
    })
print(json.dumps(rows))
