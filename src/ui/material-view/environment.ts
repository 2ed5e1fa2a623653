// A photo studio as a function in the shader: a floor, walls and four soft boxes. Each widens with the
// roughness and keeps its power, which stands in for a prefiltered map. Prefiltering one takes seconds without a GPU.
import type { WebGLProgramParametersWithUniforms } from 'three';

const STUDIO = /* glsl */ `
// A rectangle of light around an axis. Its half sizes are sines of angles, and blur is the width of its edge.
float softBox(vec3 direction, vec3 axis, vec2 halfSize, float blur) {
  vec3 right = normalize(cross(vec3(0.0, 1.0, 0.0), axis));
  vec2 place = abs(vec2(dot(direction, right), dot(direction, cross(axis, right))));
  vec2 covered = smoothstep(-blur, blur, place + halfSize) - smoothstep(-blur, blur, place - halfSize);
  return covered.x * covered.y * smoothstep(-0.5 * blur, 0.5, dot(direction, axis));
}

vec3 studio(vec3 direction, float roughness) {
  float blur = 0.015 + 1.3 * roughness * roughness;
  // The walls are lighter on the left, and the floor around the solid, so that a flat metal is not of one colour.
  vec3 walls = mix(vec3(0.25), vec3(0.36, 0.38, 0.41), smoothstep(0.0, 0.9, direction.y)) * (1.0 - 0.4 * direction.x);
  vec3 ground = mix(vec3(0.1, 0.095, 0.09), vec3(0.36, 0.35, 0.33), smoothstep(0.0, 0.9, -direction.y));
  return mix(ground, walls, smoothstep(-blur - 0.1, blur, direction.y))
    + vec3(1.5) * softBox(direction, normalize(vec3(0.75, 1.0, -0.5)), vec2(0.25, 0.2), blur)
    + vec3(1.6, 1.7, 1.9) * softBox(direction, normalize(vec3(1.0, 0.15, 0.35)), vec2(0.2, 0.4), blur)
    + vec3(1.6, 1.5, 1.35) * softBox(direction, normalize(vec3(-1.0, 0.35, -0.3)), vec2(0.16, 0.4), blur)
    + vec3(0.9) * softBox(direction, normalize(vec3(0.1, 0.45, 1.0)), vec2(0.4, 0.2), blur);
}
`;

// A vector times the view matrix goes from view space to world space.
const LIGHTING = /* glsl */ `
vec3 mirrored = normalize(mix(reflect(-geometryViewDir, geometryNormal), geometryNormal, pow4(material.roughness)));
irradiance += PI * studio(geometryNormal * mat3(viewMatrix), 1.0);
radiance += studio(mirrored * mat3(viewMatrix), material.roughness);
`;

// Only highlights are compressed. Khronos's neutral tone mapping also darkens shadows, and many materials are dark.
const TONE_MAPPING = /* glsl */ `
float peak = max(max3(gl_FragColor.rgb), 0.75);
float compressed = 1.0 - 0.0625 / (peak - 0.5);
gl_FragColor.rgb = mix(vec3(compressed), gl_FragColor.rgb * compressed / peak, 1.0 / (1.0 + 0.15 * (peak - compressed)));
`;

/** For `onBeforeCompile` of a standard material: the studio takes the place of an environment map. */
export function lightByStudio(shader: WebGLProgramParametersWithUniforms): void {
  shader.fragmentShader = shader.fragmentShader
    .replace('void main()', `${STUDIO}\nvoid main()`)
    .replace('#include <lights_fragment_maps>', LIGHTING)
    .replace('#include <tonemapping_fragment>', TONE_MAPPING);
}
