// Puts the picture on the canvas, with its edges smoothed and the selection outlined.
in vec2 place;
out vec4 result;

uniform sampler2D picture;
// The outline's width, as a share of the picture.
uniform vec2 outline;

vec4 read(vec2 at) {
  return textureLod(picture, at, 0.0);
}

void main() {
  vec2 texel = 1.0 / vec2(textureSize(picture, 0));
  vec4 centre = read(place);
  vec4 around;
  for (int i = 0; i < 4; i++)
    around[i] = dot(read(place + (vec2(i & 1, i >> 1) - 0.5) * texel).rgb, vec3(0.3, 0.55, 0.15));
  // Blurs along an edge, never across it.
  vec2 along = vec2(around.x + around.y - around.z - around.w, around.y + around.w - around.x - around.z);
  vec3 colour = centre.rgb;
  if (length(along) > 0.05) {
    along = clamp(along / (min(abs(along.x), abs(along.y)) + 0.03), -2.5, 2.5) * texel;
    colour = (2.0 * colour + 1.5 * (read(place + 0.4 * along).rgb + read(place - 0.4 * along).rgb)) / 5.0;
  }
  if (receding) {
    float near = 0.0;
    for (int i = 0; i < 6; i++)
      near += 1.0 - read(place + vec2(cos(1.047 * float(i)), sin(1.047 * float(i))) * outline).a;
    colour = mix(colour, ink, 0.9 * min(0.7 * near, 1.0) * centre.a);
  }
  result = vec4(colour, 1.0);
}
