// Whole objects. Their outer surface is the isosurface at the floor, and two of them meet where the labels change.

// 1 for the basins of peaks and -1 for those of pits, and the intensity at which they end.
uniform float basinSide;
uniform float basinEdge;

struct Basin {
  // -1 for none.
  int row;
  // From 0 on the border with another to 1 away from it.
  float inland;
  // The way into it, in voxels; zero deep inside.
  vec3 inward;
};

int rowAt(ivec3 voxel) {
  return regionOf(basinSide > 0.0 ? texelFetch(highLabels, voxel, 0).r : texelFetch(lowLabels, voxel, 0).r);
}

// Of the basins at the corners of a point's cell, the one with the most weight there.
Basin basinAt(vec3 point) {
  ivec3 first = cellAt(point);
  vec3 high = clamp(point - vec3(first), 1e-3, 0.999), low = 1.0 - high;
  ivec4 near, far;
  for (int i = 0; i < 4; i++) {
    near[i] = rowAt(first + ivec3(i & 1, i >> 1, 0));
    far[i] = rowAt(first + ivec3(i & 1, i >> 1, 1));
  }
  vec4 square = vec4(low.x, high.x, low.x, high.x) * vec4(low.yy, high.yy);
  int best = -1;
  float most = 0.0, second = 0.0;
  for (int i = 0; i < 8; i++) {
    int row = i < 4 ? near[i & 3] : far[i & 3];
    float share = dot(square, mix(vec4(equal(near, ivec4(row))), vec4(equal(far, ivec4(row))), high.z));
    if (row < 0 || row == best) continue;
    second = max(second, min(most, share));
    if (share > most) { best = row; most = share; }
  }
  vec4 front = vec4(equal(near, ivec4(best))), back = vec4(equal(far, ivec4(best))), between = mix(front, back, high.z);
  vec3 inward = vec3(
    mix(between.y - between.x, between.w - between.z, high.y),
    mix(between.z - between.x, between.w - between.y, high.x),
    dot(square, back - front));
  return Basin(best, (most - second) / (most + second + 1e-9) / clamp(3.0 * pixelWidth, 0.1, 1.0), inward);
}

bool isInside(float intensity) {
  return !isMissing(intensity) && basinSide * (intensity - basinEdge) > 0.0;
}

// Draws the basin that a step has come into, if it is not the `last`, and gives its row.
int enter(vec2 depths, vec2 ends, int last, vec3 face) {
  bool isStart = depths.x == depths.y;
  bool isOuter = !isMissing(ends.x) && !isInside(ends.x);
  float depth = isOuter ? mix(depths.x, depths.y, (basinEdge - ends.x) / (ends.y - ends.x)) : depths.y;
  Basin basin = basinAt(origin + depth * direction);
  if (basin.row < 0 || basin.row == last) return basin.row;
  vec2 record = texelFetch(objects, cell(basin.row), 0).rg;
  int style = int(record.x) | SOLID;
  if (has(style, HIDDEN) || isStart && hasSkin && !has(style, SELECTED)) return basin.row;

  vec3 light;
  float body;
  if (isOuter) light = withBorder(lightAt(depths, ends, basinEdge, body), basin.inland);
  else if (isStart) light = withBorder(illuminate(face, -heading) * vec3(0.95, 0.0, 0.3), basin.inland);
  else {
    // Labels change in steps, so this normal is rough, and is evened out toward the eye.
    vec3 rough = normalize(basin.inward * mat3(sceneToVoxels) + 1e-6 * heading);
    light = illuminate(normalize(rough + 1.01 * heading), -heading);
  }
  addSurface(style, int(record.y), light);
  return basin.row;
}

void march(float start, float end, vec3 face, bool isSection) {
  vec2 outside = basinSide > 0.0 ? vec2(-1e5, basinEdge) : vec2(basinEdge, 1e5);
  // The last step: its depths, and the intensities there.
  vec2 depths = vec2(start), ends = vec2(-1e4, intensityAt(origin + start * direction));
  int row = -1;
  while (true) {
    row = isInside(ends.y) ? enter(depths, ends, row, face) : -1;
    if (isSection) addSection(ends.y);
    isSection = false;
    if (solids.a > 0.98 && !receding || chosen.a > 0.98) return;

    // On to where the ray comes inside, or goes outside, or its nearest voxel lies in another basin.
    bool wasInside = isInside(ends.y), isSame = true;
    while (isSame) {
      if (!wasInside) depths.y = max(depths.y, leap(depths.y, end, outside) - stride);
      if (depths.y >= end) return;
      float pause = min(end, depths.y + float(BRICK));
      do {
        depths = vec2(depths.y, min(depths.y + stride, end));
        vec3 point = origin + depths.y * direction;
        ends = vec2(ends.y, intensityAt(point));
        isSame = isInside(ends.y) == wasInside;
        if (isSame && wasInside) isSame = rowAt(ivec3(clamp(point + 0.5, vec3(0.0), dims - 1.0))) == row;
      } while (isSame && depths.y < pause);
    }
  }
}
