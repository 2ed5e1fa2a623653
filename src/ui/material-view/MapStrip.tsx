import { Sun } from 'lucide-react';
import { type ReactNode, useCallback } from 'react';
import { engine } from '../engine/engine.ts';
import { isStale, useResults } from '../engine/results.ts';
import { PictureImage } from '../viewer/PictureImage.tsx';
import { mapLabel } from './map-labels.ts';
import { useResultQuery } from './use-result-query.ts';

const SIDE = 128;

interface Props {
  id: string;
  maps: string[];
  /** A map's name, or an empty one for all maps, lit. */
  shown: string | undefined;
  onShow: (name: string) => void;
}

export function MapStrip({ id, maps, shown, onShow }: Props): ReactNode {
  const query = useCallback(async (key: string, port: string) => (await engine()).mapPictures(key, port, SIDE), []);
  const pictures = useResultQuery({ node: id }, query)?.value;
  const stale = useResults((results) => isStale(results, id));
  return (
    <div className="map-strip" role="group" aria-label="Maps">
      {['', ...maps].map((name) => {
        const picture = pictures?.get(name);
        return (
          <button
            key={name}
            aria-pressed={name === shown}
            title={name ? 'Show this map alone' : 'Show all maps, lit'}
            onClick={() => onShow(name)}
          >
            <span data-stale={stale}>{name ? picture && <PictureImage picture={picture} /> : <Sun />}</span>
            {name ? mapLabel(name) : 'Lit'}
          </button>
        );
      })}
    </div>
  );
}
