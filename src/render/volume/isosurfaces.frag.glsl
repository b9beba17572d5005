// The regions of arcs: the isosurfaces that a ray enters (see outer-surfaces.ts), and the grey ones of the context.
uniform isampler2D innermost;
uniform sampler2D isosurfaces;
uniform sampler2D gaps;

const int MOST_NESTED = 6;

float contextWeight = 1.0;
int lastSolid = 0;

// The arc at the highest (side 1) or lowest (side -1) corner of a point's cell.
int cornerArc(vec3 point, float side) {
  ivec3 first = cellAt(point);
  ivec3 best = first;
  float extreme = -1e9;
  for (int i = 0; i < 8; i++) {
    ivec3 corner = first + ivec3(i & 1, (i >> 1) & 1, i >> 2);
    float intensity = side * texelFetch(intensities, corner, 0).r;
    if (intensity > extreme) best = corner;
    extreme = max(extreme, intensity);
  }
  return regionOf(side > 0.0 ? texelFetch(highLabels, best, 0).r : texelFetch(lowLabels, best, 0).r);
}

void addContext(vec3 light, float body) {
  float alpha = mix(0.15, 1.0, body) * contextWeight * (0.13 + 0.4 * light.z);
  alpha *= min(1.0, 0.4 + opacity) * (receding ? 0.7 : 1.0);
  glasses = over(glasses, alpha * vec4(shadeGlass(grey(), light), 1.0));
  contextWeight *= 0.6;
}

// Draws what a step passes. A step from outside the domain lands on a face with the normal `face`.
void enter(vec2 depths, vec2 ends, float side, vec3 face) {
  bool isFace = isMissing(ends.x);
  float from = isFace ? -1e9 : side * ends.x;
  float to = side * ends.y;

  vec4 outermost = vec4(-1.0), inner = vec4(-1.0);
  int arc = cornerArc(origin + depths.y * direction, side);
  ivec2 both = arc < 0 ? ivec2(0) : texelFetch(innermost, cell(arc), 0).rg;
  int id = side > 0.0 ? both.x : both.y;
  for (int i = 0; i < MOST_NESTED && id > 0; i++) {
    vec4 isosurface = texelFetch(isosurfaces, cell(id), 0);
    bool solid = has(int(isosurface.z), SOLID);
    float intensity = side * isosurface.x;
    // Where two regions share a cell the crossing itself can be missed, so being within a solid is enough.
    if (intensity < to && (solid ? id != lastSolid : intensity >= from)) {
      if (solid) lastSolid = id;
      if (inner.w < 0.0) inner = isosurface;
      else if (outermost.w < 0.0 || !has(int(outermost.z), SELECTED)) outermost = isosurface;
    }
    id = intensity < from ? 0 : int(isosurface.y);
  }

  bvec2 passed = notEqual(lessThan(contextIntensities, ends.xx), lessThan(contextIntensities, ends.yy));
  bool isContext = showsContext && !isFace && any(passed) && contextWeight > 0.05;
  if (inner.w < 0.0 && !isContext) return;
  float contextIntensity = passed.x ? contextIntensities.x : contextIntensities.y;
  vec3 light;
  float body = 1.0;
  if (isFace) light = illuminate(face, -heading) * vec3(0.8 + 0.45 * min(side * (ends.y - inner.x), 0.6), 0.0, 0.3);
  else light = lightAt(depths, ends, inner.w >= 0.0 ? inner.x : contextIntensity, body);
  if (isContext && (inner.w < 0.0 || side * contextIntensity < side * inner.x)) addContext(light, body);
  for (int i = 0; i < 2; i++) {
    vec4 isosurface = i == 0 ? outermost : inner;
    if (isosurface.w >= 0.0 && !(isFace && hasSkin && !has(int(isosurface.z), SELECTED)))
      addSurface(int(isosurface.z), int(isosurface.w), light);
  }
}

// The loops are nested, with the common case innermost, because a software rasteriser pays for a loop's whole body.
void march(float start, float end, vec3 face, bool isSection) {
  // The last step: its depths, and the intensities there.
  vec2 depths = vec2(start), ends = vec2(-1e4, intensityAt(origin + start * direction));
  while (true) {
    bool isFace = isMissing(ends.x);
    for (int turn = isMissing(ends.y) ? 2 : isFace ? 0 : 1; turn < 2; turn++)
      enter(depths, ends, (isFace ? turn == 0 : ends.y > ends.x) ? 1.0 : -1.0, face);
    if (isSection) addSection(ends.y);
    isSection = false;
    if (solids.a > 0.98 && !receding || chosen.a > 0.98) return;
    face = heading;

    // No isosurface that could still show has an intensity within `quiet`.
    vec4 gap = texelFetch(gaps, ivec2(clamp(ends.y * float(GAP_BINS), 0.0, float(GAP_BINS - 1)), 0), 0);
    vec2 quiet = slightWeight > 0.0 ? gap.xy : gap.zw;
    if (ends.y <= quiet.x || ends.y >= quiet.y) quiet = ends.yy;
    if (isMissing(ends.y)) quiet = vec2(-1e5, -3.0);
    do {
      // A leap lands a step short, so that the intensity there is read.
      depths.y = max(depths.y, leap(depths.y, end, quiet) - stride);
      if (depths.y >= end) return;
      float pause = min(end, depths.y + float(BRICK));
      do {
        depths = vec2(depths.y, min(depths.y + stride, end));
        ends = vec2(ends.y, intensityAt(origin + depths.y * direction));
      } while (isWithin(quiet, ends.y) && depths.y < pause);
    } while (isWithin(quiet, ends.y));
  }
}
