/** Letters, digits and a few signs, with no way to name a folder. */
export function safeName(text: string): string {
  return (
    text
      .replace(/[^\p{L}\p{M}\p{N} ._-]+/gu, '-')
      .replace(/^[ .]+/, '')
      .slice(-120) || 'Untitled'
  );
}

export function offerDownload(name: string, content: Uint8Array | string, type: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([content as BlobPart], { type }));
  link.download = safeName(name);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function pickFile(accept: string): Promise<File | undefined> {
  return new Promise((resolve) => {
    const input = Object.assign(document.createElement('input'), { type: 'file', accept });
    input.onchange = input.oncancel = (): void => resolve(input.files?.[0]);
    input.click();
  });
}
