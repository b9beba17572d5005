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

// A cut is flat, so this many lines of equal value show how the field runs across it.
const float ISOLINES = 24.0;

void main() {
  float pastIsoline = abs(fract(ISOLINES * intensity + 0.5) - 0.5) / max(ISOLINES * fwidth(intensity), 1e-6);
  if (isMissing(intensity) || role != SECTION && dot(clipPlane.xyz, point) > clipPlane.w) discard;

  // Of the corners' arcs, the nearest that spans this intensity.
  int arc = -1;
  vec4 record;
  float least = 1e9;
  for (int i = 0; i < 3; i++) {
    int candidate = arcOf(texelFetch(labels, cell(corners[i]), 0).r);
    if (candidate < 0) discard;
    vec4 its = texelFetch(arcs, cell(candidate), 0);
    float miss = max(max(its.x - intensity, intensity - its.y), 0.0) - 1e-5 * weights[i];
    if (miss < least) { least = miss; arc = candidate; record = its; }
  }
  int style = int(record.z);
  bool selected = has(style, SELECTED);
  bool solid = has(style, SOLID) && abs(intensity - record.w) > 1e-5;
  vec3 light = illuminate(normalize(normal), normalize(eye - point));
  if (role == SECTION) light = vec3((0.75 + 0.25 * light.x) * (0.8 + 0.2 * min(pastIsoline, 1.0)), 0.0, 0.0);
  light.y *= 0.6;

  // Leaves have their full colour. The rest of a branch is paler, and darker where values are lower.
  vec3 colour = palette[style & HUE];
  if (!solid && !selected) colour = mix(colour, vec3(0.25 + 0.7 * clamp(intensity, 0.0, 1.0)), 0.45);
  else colour *= 0.82 + 0.24 * clamp((intensity - record.x) / max(record.y - record.x, 1e-9), 0.0, 1.0);
  if (receding && !selected) colour = mix(colour, mix(grey(), paper, 0.4), 0.8);

  float glass = 0.1 + 0.3 * light.z;
  float alpha = selected ? 1.0 : role == SKIN && (receding || !solid) ? glass * opacity : opacity;
  if (has(style, HIDDEN)) { colour = grey(); alpha = 0.4 * glass; }

  bool opaque = picking ? !has(style, HIDDEN) && (role != SKIN || solid || selected) : alpha > 0.99;
  if (layer == OPAQUE ? !opaque : layer == GLASS ? opaque : !selected) discard;
  // The alpha that reaches the picture is 0 on the selection, for its outline.
  if (picking) result = encodeArc(arc);
  else result = vec4(shade(colour, light), layer == OPAQUE ? float(!selected) : layer == GLASS ? alpha : 0.45);
}
