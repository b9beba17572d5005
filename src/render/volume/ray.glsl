// One ray through the voxels, drawn over the surfaces behind it. Another file's march() finds what it meets.
in vec2 place;
out vec4 result;

uniform sampler3D intensities;
uniform isampler3D highLabels;
uniform isampler3D lowLabels;
uniform sampler3D bricks;
uniform sampler2D surfaceColours;
uniform sampler2D surfaceDepths;
uniform mat4 clipToScene;
uniform mat4 sceneToVoxels;
uniform vec3 dims;
// The intensities of the grey surfaces that show the field as a whole, and whether those are wanted.
uniform vec2 contextIntensities;
uniform bool showsContext;
uniform float stride;
uniform bool hasContours;
// Whether the field's lowest values are its background.
uniform bool hasAir;
// Whether the domain's boundary and section are drawn as surfaces of their own.
uniform bool hasSkin;

// The ray, in voxels, and its direction in the scene.
vec3 origin, direction, heading;
// A pixel's width at the middle of the box, in voxels.
float pixelWidth;

// Premultiplied colours so far. Kept apart, so that glass cannot muddy a solid nor anything hide the selection.
vec4 glasses = vec4(0.0), solids = vec4(0.0), chosen = vec4(0.0);
// Each layer of glass counts for less than the last, or a noisy field would be fog.
float glassWeight = 1.0, slightWeight = 1.0, chosenWeight = 1.0;
int pickedArc = -1;
float pickedRank = 0.0;

// `face` is the normal of the box or the clipping plane where the ray starts.
void march(float start, float end, vec3 face, bool isSection);

// The cell that holds a point.
ivec3 cellAt(vec3 point) {
  return ivec3(clamp(point, vec3(0.0), dims - 1.5));
}

#if FILTERS_FLOATS
float intensityAt(vec3 point) {
  return textureLod(intensities, (point + 0.5) / dims, 0.0).r;
}
#else
vec4 squareAt(ivec3 first) {
  return vec4(
    texelFetch(intensities, first, 0).r,
    texelFetch(intensities, first + ivec3(1, 0, 0), 0).r,
    texelFetch(intensities, first + ivec3(0, 1, 0), 0).r,
    texelFetch(intensities, first + ivec3(1, 1, 0), 0).r);
}

// The card could blend half floats, but they are too coarse to tell a faint feature from its threshold.
float intensityAt(vec3 point) {
  ivec3 first = cellAt(point);
  vec3 share = clamp(point - vec3(first), 0.0, 1.0);
  vec4 square = mix(squareAt(first), squareAt(first + ivec3(0, 0, 1)), share.z);
  vec2 edge = mix(square.xy, square.zw, share.y);
  return mix(edge.x, edge.y, share.x);
}
#endif

vec3 unproject(float depth) {
  vec4 point = clipToScene * vec4(2.0 * vec3(place, depth) - 1.0, 1.0);
  return point.xyz / point.w;
}

// The light where the ray passes `intensity`, between two depths with known intensities. `body` falls from 1 to 0
// as the contour there comes to enclose a mere sliver.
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

// Draws a region's surface, with its style and its arc.
void addSurface(int style, int arc, vec3 light) {
  bool faded = (style & HUE) == FADED_HUE && !has(style, SELECTED);
  bool solid = has(style, SOLID) && !faded;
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
    // Only what is solid is measured, so the rest is greyer.
    bool slight = faded || has(style, SLIGHT);
    alpha = glass * (slight ? 0.45 * slightWeight : glassWeight) * opacity * (receding && !solid ? 0.45 : 1.0);
    glasses = over(glasses, alpha * vec4(shadeGlass(mix(colour, grey(), receding ? 0.7 : 0.5), light), 1.0));
    if (slight) slightWeight = max(slightWeight - 0.34, 0.0);
    else glassWeight *= 0.6;
  }
  // A click goes through glass to what is solid.
  float rank = has(style, SLIGHT) ? 0.5 : !solid ? 1.0 : has(style, SELECTED) ? 3.0 : 2.0;
  if (rank > pickedRank) pickedArc = arc;
  pickedRank = max(pickedRank, rank);
}

// Where the clipping plane cuts the field it shows its grey values, but for a background of air.
void addSection(float intensity) {
  float alpha = opacity * (hasAir ? smoothstep(0.5 * contextIntensities.x, contextIntensities.x, intensity) : 1.0);
  float brightness = pow(clamp(intensity, 0.0, 1.0), 0.7) * (receding ? 0.7 : 1.0);
  if (!isMissing(intensity)) solids = over(solids, alpha * vec4(vec3(brightness), 1.0));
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
  pixelWidth = length(dFdx(direction)) * (skipped + dot(0.5 * dims - origin, direction));

  vec3 lowSides = -origin / direction, highSides = (dims - 1.0 - origin) / direction;
  vec3 entries = min(lowSides, highSides), exits = max(lowSides, highSides);
  float start = max(max(entries.x, entries.y), max(entries.z, 0.0));
  float end = min(exits.x, min(exits.y, exits.z));
  float boxEnd = end;
  vec3 face = start > 0.0 ? normalize(step(start, entries) * mat3(sceneToVoxels)) : heading;

  float approach = dot(clipPlane.xyz, heading);
  float clearance = clipPlane.w - dot(clipPlane.xyz, eye);
  float atPlane = voxelsPerUnit * clearance / (approach == 0.0 ? 1e-9 : approach) - skipped;
  bool isSection = approach < 0.0 && atPlane > start;
  if (approach >= 0.0) end = min(end, atPlane);
  if (isSection) { start = atPlane; face = clipPlane.xyz; }

  // The selection shows through the domain's own skin.
  float surface = voxelsPerUnit * distance(eye, unproject(texelFetch(surfaceDepths, ivec2(gl_FragCoord.xy), 0).r));
  if (!(hasSkin && receding && !hasContours)) end = min(end, surface - skipped);
  if (start < end) march(start, end, face, isSection && !hasSkin && showsContext);

  if (picking) result = pickedRank > (any(greaterThan(behind, vec4(0.0))) ? 1.0 : 0.0) ? encodeArc(pickedArc) : behind;
  else {
    float covered = max(solids.a, float(surface - skipped < boxEnd - 1.0));
    vec3 rest = over(glasses * (1.0 - 0.72 * covered), over(solids, behind)).rgb;
    // Alpha is 0 on the selection, for its outline.
    result = vec4(over(chosen, vec4(rest, 1.0)).rgb, chosen.a > 0.0 && !hasContours ? 0.0 : behind.a);
  }
}
