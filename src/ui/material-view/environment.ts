// A photo studio as a function in the shader: a dark floor, lighter walls and four soft boxes. Each widens with the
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
  vec3 walls = mix(vec3(0.27), vec3(0.36, 0.38, 0.41), smoothstep(0.0, 0.9, direction.y));
  vec3 room = mix(vec3(0.13, 0.12, 0.11), walls, smoothstep(-blur - 0.1, blur, direction.y));
  return room
    + vec3(1.5) * softBox(direction, normalize(vec3(0.0, 1.0, -0.55)), vec2(0.45, 0.2), blur)
    + vec3(1.4, 1.5, 1.7) * softBox(direction, normalize(vec3(1.0, 0.3, 0.15)), vec2(0.16, 0.4), blur)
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

/** For `onBeforeCompile` of a standard material: the studio takes the place of an environment map. */
export function lightByStudio(shader: WebGLProgramParametersWithUniforms): void {
  shader.fragmentShader = shader.fragmentShader
    .replace('void main()', `${STUDIO}\nvoid main()`)
    .replace('#include <lights_fragment_maps>', LIGHTING);
}
