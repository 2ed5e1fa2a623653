/** A file name with no path separators or special characters. */
export function safeName(text: string): string {
  return (
    text
      .replace(/[^\p{L}\p{M}\p{N} ._-]+/gu, '-')
      .replace(/^[ .]+/, '')
      .slice(-120) || 'Untitled'
  );
}

export function downloadFile(name: string, content: Uint8Array | string, type: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([content as BlobPart], { type }));
  link.download = safeName(name);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function pick(options: { accept: string; multiple: boolean } | { webkitdirectory: true }): Promise<File[]> {
  return new Promise((resolve) => {
    const input = Object.assign(document.createElement('input'), { type: 'file', ...options });
    input.onchange = input.oncancel = (): void => resolve([...(input.files ?? [])]);
    input.click();
  });
}

export function pickFiles(accept: string, multiple = true): Promise<File[]> {
  return pick({ accept, multiple });
}

/** All the files within a folder. */
export function pickFolder(): Promise<File[]> {
  return pick({ webkitdirectory: true });
}
