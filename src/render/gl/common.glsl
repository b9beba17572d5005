// What the ray caster and the surfaces share.
precision highp sampler2D;
precision highp sampler3D;
precision highp isampler2D;
precision highp isampler3D;
precision highp usampler2D;

uniform vec3 eye;
uniform vec3 keyLight;
uniform vec3 fillLight;
uniform vec3 palette[HUES];
uniform vec3 paper;
uniform vec3 ink;
uniform vec4 clipPlane;
uniform float opacity;
// Whether something is selected or a contour is kept, so that the rest must recede.
uniform bool receding;
// Whether to write each pixel's arc instead of its colour.
uniform bool picking;
// For each label: its arc, or where objects are drawn its feature's row.
uniform isampler2D labelMap;
// For each row: its style, and what a click on it gives.
uniform sampler2D objects;

// A table is an array laid out in the rows of a texture.
ivec2 cell(int index) {
  return ivec2(index % TABLE_WIDTH, index / TABLE_WIDTH);
}

bool isMissing(float intensity) {
  return intensity < -3.0;
}

bool has(int style, int bit) {
  return (style & bit) != 0;
}

int regionOf(int label) {
  return label < 0 ? -1 : texelFetch(labelMap, cell(label), 0).r;
}

vec4 encodeArc(int arc) {
  return vec4((ivec4(arc + 1) >> ivec4(0, 8, 16, 24)) & 255) / 255.0;
}

vec3 grey() {
  return mix(vec3(0.60, 0.64, 0.70), ink, 0.3);
}

// Diffuse light, the highlight, and how nearly edge-on the surface is seen.
vec3 illuminate(vec3 normal, vec3 toEye) {
  normal = dot(normal, toEye) < 0.0 ? -normal : normal;
  float facing = dot(normal, toEye);
  float diffuse = 0.12 + 0.2 * facing + 0.72 * max(dot(normal, keyLight), 0.0) + 0.2 * max(dot(normal, fillLight), 0.0);
  float highlight = pow(max(dot(normal, normalize(keyLight + toEye)), 0.0), 48.0);
  return vec3(pow(diffuse, 0.75), 0.28 * highlight, (1.0 - facing) * (1.0 - facing));
}

vec3 shade(vec3 colour, vec3 light) {
  return min(colour * light.x + light.y, 1.0);
}

// Darkens a surface where two basins meet. `away` is 0 on the border, and 1 beyond its line.
vec3 withBorder(vec3 light, float away) {
  return light * vec3(vec2(mix(0.12, 1.0, smoothstep(0.45, 1.0, away))), 1.0);
}

// The rim of glass stands out from the background: it glows on a dark one and darkens on a light one.
vec3 shadeGlass(vec3 colour, vec3 light) {
  return min(colour * (0.35 + 0.65 * light.x + (0.5 - 0.8 * paper.g) * light.z) + light.y, 1.0);
}
