import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ModelPreview } from '../../../nodes/wire-types/model/preview.ts';
import { PictureImage } from '../../viewer/PictureImage.tsx';
import { IconButton } from '../../widgets/IconButton.tsx';

import './model.css';

interface Props {
  gallery: NonNullable<ModelPreview['gallery']>;
  onPage: (page: number) => void;
  onPick: (step: number) => void;
}

/** One texture for each step of a training. */
export function Gallery({
  gallery: { first, pageSize, steps, period, picked, pictures },
  onPage,
  onPick,
}: Props): ReactNode {
  const page = Math.floor(first / pageSize);
  const last = first + pictures.length - 1;
  return (
    <div className="step-gallery">
      <div role="group" aria-label="Gallery">
        {pictures.map((picture, i) => {
          const step = first + i;
          return (
            <button
              key={step}
              aria-label={`Step ${step}`}
              aria-pressed={step === picked}
              data-generating={period === 0 || step <= period}
              onClick={() => onPick(step)}
            >
              <PictureImage picture={picture} />
              <span>{step}</span>
            </button>
          );
        })}
      </div>
      <footer>
        <IconButton icon={ChevronLeft} label="Earlier steps" disabled={page === 0} onClick={() => onPage(page - 1)} />
        <IconButton
          icon={ChevronRight}
          label="Later steps"
          disabled={last === steps}
          onClick={() => onPage(page + 1)}
        />
        <mark>Generation period: {period ? `steps 1 to ${period}` : 'not yet over'}</mark>
      </footer>
    </div>
  );
}
