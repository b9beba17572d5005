// Colours a surface by region. Regions meet along contours, which cross triangles, not follow their edges.
in vec3 point;
in vec3 normal;
in float intensity;
in vec3 weights;
flat in ivec3 corners;
out vec4 result;

uniform isampler2D labels;
// For each arc: its lowest and highest intensity, its style, and the intensity of its floor.
uniform sampler2D arcs;
uniform int role;
uniform int layer;

// A section is flat, so this many lines of equal value show how the field runs across it.
const float ISOLINES = 24.0;

struct Region {
  // -1 for the background.
  int arc;
  int style;
  // Whether this is the part of a feature that is measured.
  bool solid;
  // From 0 at the region's lowest value to 1 at its highest.
  float height;
  // From 0 on a border to 1 away from it.
  float inland;
};

int regionAt(int corner) {
  return regionOf(texelFetch(labels, cell(corners[corner]), 0).r);
}

#if BASINS
// The basin of the nearest corners.
Region findRegion() {
  ivec3 rows = ivec3(regionAt(0), regionAt(1), regionAt(2));
  vec3 shares;
  for (int i = 0; i < 3; i++) shares[i] = dot(weights, vec3(equal(rows, ivec3(rows[i]))));
  int row = shares.x >= max(shares.y, shares.z) ? rows.x : shares.y >= shares.z ? rows.y : rows.z;
  vec3 rivals = shares * vec3(notEqual(rows, ivec3(row))) * vec3(greaterThanEqual(rows, ivec3(0)));
  float rival = max(rivals.x, max(rivals.y, rivals.z));
  float lead = max(shares.x, max(shares.y, shares.z)) - rival;
  vec3 pixel = fwidth(weights);
  float inland = rival > 0.0 ? lead / min(1.0, 2.5 * max(pixel.x, max(pixel.y, pixel.z))) : 1.0;
  if (row < 0) return Region(-1, 0, false, 0.0, 1.0);
  vec2 record = texelFetch(objects, cell(row), 0).rg;
  return Region(int(record.y), int(record.x), true, clamp(intensity, 0.0, 1.0), inland);
}
#else
// Of the corners' arcs, the nearest that spans this intensity.
Region findRegion() {
  int arc = -1;
  vec4 record = vec4(0.0);
  float least = 1e9;
  bool isAtEdge = false;
  for (int i = 0; i < 3; i++) {
    int candidate = regionAt(i);
    if (candidate < 0) { isAtEdge = true; continue; }
    vec4 its = texelFetch(arcs, cell(candidate), 0);
    float miss = max(max(its.x - intensity, intensity - its.y), 0.0) - 1e-5 * weights[i];
    if (miss < least) { least = miss; arc = candidate; record = its; }
  }
  if (isAtEdge && least > 0.0) return Region(-1, 0, false, 0.0, 1.0);
  int style = int(record.z);
  float height = clamp((intensity - record.x) / max(record.y - record.x, 1e-9), 0.0, 1.0);
  return Region(arc, style, has(style, SOLID) && abs(intensity - record.w) > 1e-5, height, 1.0);
}
#endif

// As vtk.js's z-buffer pass has it.
vec4 encodeDepth() {
  float depth = floor(gl_FragCoord.z * 65535.0 + 0.1);
  return vec4(floor(depth / 256.0) / 255.0, mod(depth, 256.0) / 255.0, 0.0, 1.0);
}

void main() {
  float pastIsoline = abs(fract(ISOLINES * intensity + 0.5) - 0.5) / max(ISOLINES * fwidth(intensity), 1e-6);
  Region region = findRegion();
  if (isMissing(intensity) || role != SECTION && dot(clipPlane.xyz, point) > clipPlane.w) discard;
  bool selected = has(region.style, SELECTED), hidden = has(region.style, HIDDEN);
  vec3 light = illuminate(normalize(normal), normalize(eye - point));
  if (role == SECTION) light = vec3((0.75 + 0.25 * light.x) * (0.8 + 0.2 * min(pastIsoline, 1.0)), 0.0, 0.0);
  light.y *= 0.6;

  // What is measured has its full colour. The rest of a branch is greyer, and darker where values are lower.
  vec3 colour = palette[region.style & HUE];
  vec3 plain = vec3(0.25 + 0.7 * clamp(intensity, 0.0, 1.0));
  if (region.solid || selected) colour *= 0.82 + 0.24 * region.height;
  else colour = region.arc < 0 ? plain : mix(colour, plain, 0.65);
  if (receding && !selected) colour = mix(colour, mix(grey(), paper, 0.4), 0.8);

  float glass = 0.1 + 0.3 * light.z;
  float alpha = selected ? 1.0 : role == SKIN && (receding || !region.solid) ? glass * opacity : opacity;
  if (hidden) { colour = grey(); alpha = 0.4 * glass; }

  bool opaque = picking ? !hidden && (role != SKIN || region.solid || selected) : alpha > 0.99;
  if (layer == GLASS ? opaque : layer == COVERED ? !selected : !opaque) discard;
  // The alpha that reaches the picture is 0 on the selection, for its outline.
  if (layer != GLASS) alpha = layer == OPAQUE ? float(!selected) : 0.45;
  if (layer == DEPTH) result = encodeDepth();
  else result = picking ? encodeArc(region.arc) : vec4(shade(colour, withBorder(light, region.inland)), alpha);
}
