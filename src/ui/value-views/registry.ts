// How the editor shows each type of value. The default export of `<preview type>.tsx` in this folder is its view.
import type { ComponentType } from 'react';
import type { Preview } from '../../nodes/wire-types/registry.ts';
import type { Shape } from '../viewer/ShapeButtons.tsx';
import type { LargePreview } from '../viewer/use-large-preview.ts';
import type { ViewProps } from '../viewer/view-props.ts';

export interface ValueView<P = Preview> {
  /** Fills the viewer. */
  Content: ComponentType<ViewProps & { preview: P & LargePreview }>;
  /** The text beside the viewer's title. */
  caption?(preview: P): string;
  /** Extra controls in the viewer's toolbar. They are also rendered before there is a preview. */
  Toolbar?: ComponentType<ViewProps & { preview?: P }>;
  /** Shown below the content. */
  Footer?: ComponentType<{ preview: P }>;
  /** Fills the preview box of a node. */
  Thumbnail?: ComponentType<{ preview: P }>;
  /** The height of that box in CSS pixels. Without it, nodes that output this type have no box. */
  thumbnailHeight?: number;
  /** The viewer's shape buttons for this type. */
  shapes?: Shape[];
  /** The large preview holds more than the thumbnail, whatever its size, so the viewer always requests it. */
  alwaysLarge?: boolean;
  /** The largest fraction of a running solver's time that rendering large previews may take. */
  timeShare?: number;
  /** Names the file on an output node's download button. By default that is the picture format. */
  fileLabel?: string;
  /** The options of a `names` parameter that reads this value, and those used when none is chosen. */
  names?(preview: P): { names: string[]; standard: string[] };
}

const VIEWS = import.meta.glob<ValueView>('./*.tsx', { eager: true, import: 'default' });

/** `type` is a preview's type or a port's wire type. */
export function valueViewOf(type: string | undefined): ValueView | undefined {
  return VIEWS[`./${type}.tsx`];
}

export function captionOf(preview: Preview | undefined): string {
  return (preview && valueViewOf(preview.type)?.caption?.(preview)) ?? '';
}
