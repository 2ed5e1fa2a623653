/** Whether a GPU's description names one that is emulated on the CPU. */
export function isSoftware(renderer: string): boolean {
  return /swiftshader|llvmpipe|lavapipe|softpipe|software|basic render/i.test(renderer);
}
