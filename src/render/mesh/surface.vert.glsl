// Reads triangles, or lines as ribbons of six vertices, from tables.
uniform usampler2D cells;
uniform sampler2D vertices;
uniform sampler2D normals;
uniform bool hasNormals;
uniform bool areLines;
uniform mat4 sceneToClip;
// Half a line's width, in clip space.
uniform vec2 halfWidth;
// How far an intensity of 1 is raised above an intensity of 0.
uniform vec3 lift;

out vec3 point;
out vec3 normal;
out float intensity;
out vec3 weights;
flat out ivec3 corners;

vec4 vertexAt(int index) {
  vec4 vertex = texelFetch(vertices, cell(index), 0);
  if (!isMissing(vertex.w)) vertex.xyz += lift * vertex.w;
  return vertex;
}

int member(int index) {
  return int(texelFetch(cells, cell(index), 0).r);
}

void main() {
  int size = areLines ? 2 : 3;
  int first = size * (gl_VertexID / (areLines ? 6 : 3));
  int own = areLines ? (0x32 >> (gl_VertexID % 6)) & 1 : gl_VertexID % 3;
  corners = ivec3(member(first), member(first + 1), member(first + size - 1));
  vec4 a = vertexAt(corners.x), b = vertexAt(corners.y), c = vertexAt(corners.z);
  weights = vec3(equal(ivec3(own), ivec3(0, 1, 2)));
  vec4 vertex = own == 0 ? a : own == 1 ? b : c;
  point = vertex.xyz;
  intensity = vertex.w;
  gl_Position = sceneToClip * vec4(point, 1.0);

  if (areLines) {
    vec4 from = sceneToClip * vec4(a.xyz, 1.0), to = sceneToClip * vec4(b.xyz, 1.0);
    vec2 along = normalize((to.xy / to.w - from.xy / from.w) / halfWidth + vec2(1e-6, 0.0));
    float side = float((0x2c >> (gl_VertexID % 6)) & 1) * 2.0 - 1.0;
    gl_Position.xy += (side * vec2(-along.y, along.x) + float(2 * own - 1) * along) * halfWidth * gl_Position.w;
    normal = eye - point;
    return;
  }
  normal = normalize(cross(b.xyz - a.xyz, c.xyz - a.xyz));
  if (!hasNormals) return;
  // A crease stays sharp.
  vec3 rounded = normalize(texelFetch(normals, cell(corners[own]), 0).xyz);
  float agreement = dot(rounded, normal);
  if (abs(agreement) > 0.82) normal = sign(agreement) * rounded;
}
