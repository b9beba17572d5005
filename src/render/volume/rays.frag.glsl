// Casts a ray through the voxels, and draws the isosurfaces (see outer-surfaces.ts) that it enters over the surfaces behind them.
in vec2 place;
out vec4 result;

uniform sampler3D intensities;
uniform isampler3D highLabels;
uniform isampler3D lowLabels;
uniform sampler3D bricks;
uniform isampler2D innermost;
uniform sampler2D isosurfaces;
uniform sampler2D gaps;
uniform sampler2D surfaceColours;
uniform sampler2D surfaceDepths;
uniform mat4 clipToScene;
uniform mat4 sceneToVoxels;
uniform vec3 dims;
// The intensities of the grey surfaces that show the field as a whole.
uniform vec2 contextIntensities;
uniform float stride;
uniform bool hasContours;
// Whether the field's lowest values are its background.
uniform bool hasAir;
// Whether the domain's boundary and cut are drawn as surfaces of their own.
uniform bool hasSkin;

const int MOST_NESTED = 6;

// The ray, in voxels, and its direction in the scene.
vec3 origin, direction, heading;

// Premultiplied colours so far. They are kept apart, so that glass cannot muddy a solid nor anything hide the selection.
vec4 glasses = vec4(0.0), solids = vec4(0.0), chosen = vec4(0.0);
// Each layer of glass counts for less than the last, or a noisy field would be fog.
float glassWeight = 1.0, contextWeight = 1.0, slightWeight = 1.0, chosenWeight = 1.0;
int lastSolid = 0;
int pickedArc = -1;
float pickedRank = 0.0;

float intensityAt(vec3 point) {
  return textureLod(intensities, (point + 0.5) / dims, 0.0).r;
}

vec3 unproject(float depth) {
  vec4 point = clipToScene * vec4(2.0 * vec3(place, depth) - 1.0, 1.0);
  return point.xyz / point.w;
}

// The arc at the highest (side 1) or lowest (side -1) corner of a point's cell.
int cornerArc(vec3 point, float side) {
  ivec3 first = ivec3(clamp(point, vec3(0.0), dims - 1.5));
  ivec3 best = first;
  float extreme = -1e9;
  for (int i = 0; i < 8; i++) {
    ivec3 corner = first + ivec3(i & 1, (i >> 1) & 1, i >> 2);
    float intensity = side * texelFetch(intensities, corner, 0).r;
    if (intensity > extreme) best = corner;
    extreme = max(extreme, intensity);
  }
  return arcOf(side > 0.0 ? texelFetch(highLabels, best, 0).r : texelFetch(lowLabels, best, 0).r);
}

// The light where the ray passes `intensity`, between two depths with known intensities. `body` falls from 1 to 0 as the
// contour there comes to enclose a mere sliver.
vec3 lightAt(vec2 depths, vec2 ends, float intensity, out float body) {
  float depth = depths.y;
  for (int i = 0; i < 2; i++) {
    depth = mix(depths.x, depths.y, clamp((intensity - ends.x) / (ends.y - ends.x), 0.0, 1.0));
    if (i == 1) break;
    float there = intensityAt(origin + depth * direction);
    if ((there < intensity) == (ends.x < intensity)) { depths.x = depth; ends.x = there; }
    else { depths.y = depth; ends.y = there; }
  }
  vec3 point = origin + depth * direction;
  vec3 slope;
  for (int axis = 0; axis < 3; axis++) {
    vec3 reach = 0.9 * vec3(equal(ivec3(axis), ivec3(0, 1, 2)));
    vec2 pair = vec2(intensityAt(point - reach), intensityAt(point + reach));
    slope[axis] = (isMissing(pair.y) ? intensity : pair.y) - (isMissing(pair.x) ? intensity : pair.x);
  }
  float steepness = length(slope) + 1e-12;
  body = smoothstep(0.0, 0.3, (intensityAt(point + slope / steepness) - intensity) / steepness);
  vec3 normal = slope * mat3(sceneToVoxels);
  return illuminate(dot(normal, normal) > 0.0 ? normalize(normal) : heading, -heading);
}

vec4 over(vec4 front, vec4 back) {
  return front + (1.0 - front.a) * back;
}

void addContext(vec3 light, float body) {
  float alpha = mix(0.15, 1.0, body) * contextWeight * (0.13 + 0.4 * light.z) * min(1.0, 0.4 + opacity) * (receding ? 0.7 : 1.0);
  glasses = over(glasses, alpha * vec4(shadeGlass(grey(), light), 1.0));
  contextWeight *= 0.6;
}

void addIsosurface(vec4 isosurface, vec3 light) {
  int style = int(isosurface.z);
  bool solid = has(style, SOLID);
  vec3 colour = palette[style & HUE];
  float glass = 0.34 + 0.45 * light.z;
  float alpha;
  if (has(style, SELECTED)) {
    alpha = hasContours ? 0.4 * glass * chosenWeight : solid ? max(opacity, 0.6) : (0.3 + glass) * chosenWeight;
    alpha = min(alpha, 1.0);
    chosen = over(chosen, alpha * vec4(hasContours ? shadeGlass(colour, light) : shade(colour, light), 1.0));
    chosenWeight *= 0.5;
  } else if (solid && !receding) {
    alpha = mix(opacity * opacity, sqrt(opacity), light.z);
    solids = over(solids, alpha * vec4(shade(colour, light), 1.0));
  } else {
    bool slight = has(style, SLIGHT);
    alpha = glass * (slight ? 0.45 * slightWeight : glassWeight) * opacity * (receding && !solid ? 0.45 : 1.0);
    glasses = over(glasses, alpha * vec4(shadeGlass(receding ? mix(colour, grey(), 0.7) : colour, light), 1.0));
    if (slight) slightWeight = max(slightWeight - 0.34, 0.0);
    else glassWeight *= 0.6;
  }
  // A click goes through glass to what is solid.
  float rank = has(style, SLIGHT) ? 0.5 : !solid ? 1.0 : has(style, SELECTED) ? 3.0 : 2.0;
  if (rank > pickedRank) pickedArc = int(isosurface.w);
  pickedRank = max(pickedRank, rank);
}

// Where the clipping plane cuts the field it shows its grey values, but for a background of air.
void addSection(float intensity) {
  float alpha = opacity * (hasAir ? smoothstep(0.5 * contextIntensities.x, contextIntensities.x, intensity) : 1.0);
  if (!isMissing(intensity)) solids = over(solids, alpha * vec4(vec3(pow(clamp(intensity, 0.0, 1.0), 0.7) * (receding ? 0.7 : 1.0)), 1.0));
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
  bool isContext = !isFace && any(passed) && contextWeight > 0.05;
  if (inner.w < 0.0 && !isContext) return;
  float contextIntensity = passed.x ? contextIntensities.x : contextIntensities.y;
  vec3 light;
  float body = 1.0;
  if (isFace) light = illuminate(face, -heading) * vec3(0.8 + 0.45 * min(side * (ends.y - inner.x), 0.6), 0.0, 0.3);
  else light = lightAt(depths, ends, inner.w >= 0.0 ? inner.x : contextIntensity, body);
  if (isContext && (inner.w < 0.0 || side * contextIntensity < side * inner.x)) addContext(light, body);
  for (int i = 0; i < 2; i++) {
    vec4 isosurface = i == 0 ? outermost : inner;
    if (isosurface.w >= 0.0 && !(isFace && hasSkin && !has(int(isosurface.z), SELECTED))) addIsosurface(isosurface, light);
  }
}

// Leaps over the bricks whose intensities are all within `quiet`.
float leap(float depth, float end, vec2 quiet) {
  vec3 perVoxel = 1.0 / direction, ahead = step(0.0, direction);
  while (depth < end) {
    vec3 brick = floor(clamp(origin + (depth + 0.01) * direction, vec3(0.0), dims - 1.001) / float(BRICK));
    vec2 range = texelFetch(bricks, ivec3(brick), 0).rg;
    if (range.x < quiet.x || range.y > quiet.y) break;
    vec3 exits = ((brick + ahead) * float(BRICK) - origin) * perVoxel;
    depth = max(min(exits.x, min(exits.y, exits.z)), depth + 0.01);
  }
  return min(depth, end);
}

bool isWithin(vec2 range, float intensity) {
  return intensity >= range.x && intensity <= range.y;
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

void main() {
  vec4 behind = texelFetch(surfaceColours, ivec2(gl_FragCoord.xy), 0);
  heading = normalize(unproject(1.0) - eye);
  origin = (sceneToVoxels * vec4(eye, 1.0)).xyz;
  direction = mat3(sceneToVoxels) * heading;
  float voxelsPerUnit = length(direction);
  direction /= voxelsPerUnit;
  direction += 1e-7 * vec3(equal(direction, vec3(0.0)));

  // Depths count from near the box, where single precision still tells one step from the next.
  float skipped = max(dot(0.5 * dims - origin, direction) - length(dims), 0.0);
  origin += skipped * direction;

  vec3 lowSides = -origin / direction, highSides = (dims - 1.0 - origin) / direction;
  vec3 entries = min(lowSides, highSides), exits = max(lowSides, highSides);
  float start = max(max(entries.x, entries.y), max(entries.z, 0.0));
  float end = min(exits.x, min(exits.y, exits.z));
  float boxEnd = end;
  vec3 face = start > 0.0 ? normalize(step(start, entries) * mat3(sceneToVoxels)) : heading;

  float approach = dot(clipPlane.xyz, heading);
  float atPlane = voxelsPerUnit * (clipPlane.w - dot(clipPlane.xyz, eye)) / (approach == 0.0 ? 1e-9 : approach) - skipped;
  bool isSection = approach < 0.0 && atPlane > start;
  if (approach >= 0.0) end = min(end, atPlane);
  if (isSection) { start = atPlane; face = clipPlane.xyz; }

  // The selection shows through the domain's own skin.
  float surface = voxelsPerUnit * distance(eye, unproject(texelFetch(surfaceDepths, ivec2(gl_FragCoord.xy), 0).r));
  if (!(hasSkin && receding && !hasContours)) end = min(end, surface - skipped);
  if (start < end) march(start, end, face, isSection && !hasSkin);

  if (picking) result = pickedRank > (any(greaterThan(behind, vec4(0.0))) ? 1.0 : 0.0) ? encodeArc(pickedArc) : behind;
  else {
    float covered = max(solids.a, float(surface - skipped < boxEnd - 1.0));
    vec3 rest = over(glasses * (1.0 - 0.72 * covered), over(solids, behind)).rgb;
    // Alpha is 0 on the selection, for its outline.
    result = vec4(over(chosen, vec4(rest, 1.0)).rgb, chosen.a > 0.0 && !hasContours ? 0.0 : behind.a);
  }
}
