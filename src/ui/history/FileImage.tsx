import { type ReactNode, useLayoutEffect, useRef } from 'react';

/** An object URL for an image file, and the function that ends it. That waits, as the file may still be loading. */
export function temporaryUrl(file: Uint8Array): [string, () => void] {
  const url = URL.createObjectURL(new Blob([file as BlobPart]));
  return [url, (): void => void setTimeout(() => URL.revokeObjectURL(url), 5000)];
}

export function FileImage({ file, label = '' }: { file: Uint8Array; label?: string }): ReactNode {
  const image = useRef<HTMLImageElement>(null);
  useLayoutEffect(() => {
    const [url, revoke] = temporaryUrl(file);
    if (image.current) image.current.src = url;
    return revoke;
  }, [file]);
  return <img ref={image} alt={label} draggable={false} />;
}
