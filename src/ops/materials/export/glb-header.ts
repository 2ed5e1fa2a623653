export const GLB = { magic: 0x46546c67, json: 0x4e4f534a, binary: 0x004e4942 };
/** The file's header and that of its first chunk. */
export const GLB_HEADER_BYTES = 20;

/** The length of the JSON that follows the headers; undefined if the bytes do not start a .glb. */
export function glbJsonLength(start: Uint8Array): number | undefined {
  const view = new DataView(start.buffer, start.byteOffset, start.length);
  return start.length >= GLB_HEADER_BYTES && view.getUint32(0, true) === GLB.magic
    ? view.getUint32(12, true)
    : undefined;
}
