import { CircleAlert, X } from 'lucide-react';
import { type CSSProperties, type ReactNode, useState } from 'react';
import { FileImage } from '../history/FileImage.tsx';
import { PicturePair } from '../history/PicturePair.tsx';
import { IconButton } from '../widgets/IconButton.tsx';
import { type Case, caseName, cellKey, doneCell, numberText, type Trial } from './trial.ts';
import type { TrialState } from './trial-runner.ts';

interface Props {
  trial: Trial;
  state: TrialState;
}

function scrollTo(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}

/** A cell against the reference. The reference itself is shown against the first other variant, or else its exemplar. */
function Enlarged({
  trial,
  state,
  one,
  variant,
  onClose,
}: Props & { one: Case; variant: number; onClose: () => void }): ReactNode {
  const { variants, reference } = trial;
  const other = variant === reference ? variants.findIndex((_, i) => i !== reference) : variant;
  const pictures = [reference, other].flatMap((index) => {
    const done = doneCell(state.cells.get(cellKey(index, one)));
    return done ? { ...done.snapshot, name: variants[index].name } : [];
  });
  const exemplar = pictures.length < 2 && state.exemplars.get(one.photo.key);
  return (
    <li className="trial-enlarged" ref={scrollTo}>
      <PicturePair pictures={exemplar ? [{ ...exemplar, name: 'Exemplar' }, ...pictures] : pictures} />
      <IconButton icon={X} label={`Close ${caseName(one)}`} onClick={onClose} />
    </li>
  );
}

function CaseCard({ trial, state, one, onOpen }: Props & { one: Case; onOpen: (variant: number) => void }): ReactNode {
  const exemplar = state.exemplars.get(one.photo.key);
  return (
    <li className="trial-case">
      <h3>{caseName(one)}</h3>
      <figure>
        <span className="trial-picture">{exemplar && <FileImage file={exemplar.thumbnail} />}</span>
        <figcaption className="muted">Exemplar</figcaption>
      </figure>
      {trial.variants.map(({ name }, variant) => {
        const key = cellKey(variant, one);
        const cell = state.cells.get(key);
        const done = doneCell(cell);
        const label = `${name} on ${caseName(one)}`;
        return (
          <figure key={variant}>
            {done ? (
              <button className="trial-picture" title="Enlarge" onClick={() => onOpen(variant)}>
                <FileImage
                  file={done.snapshot.middle ? done.snapshot.thumbnail : done.snapshot.picture}
                  label={label}
                />
              </button>
            ) : (
              <span className="trial-picture">
                {state.current?.key === key ? (
                  <progress aria-label={label} value={state.current.fraction} />
                ) : (
                  cell && (
                    <span className="trial-failed">
                      <CircleAlert /> Failed
                    </span>
                  )
                )}
              </span>
            )}
            <figcaption>
              {name} <small>{done && `distance ${numberText('distance', done.measures.distance)}`}</small>
            </figcaption>
          </figure>
        );
      })}
    </li>
  );
}

/** For each case, its exemplar and each variant's picture. */
export function TrialSheet({ trial, state }: Props): ReactNode {
  const [open, setOpen] = useState<{ key: string; variant: number }>();
  return (
    <ul className="trial-sheet" aria-label="Sheet" style={{ '--pictures': trial.variants.length + 1 } as CSSProperties}>
      {trial.cases.flatMap((one) => {
        const key = cellKey(0, one);
        const shared = { trial, state, one };
        return [
          <CaseCard key={key} {...shared} onOpen={(variant) => setOpen({ key, variant })} />,
          open?.key === key && (
            <Enlarged key="enlarged" {...shared} variant={open.variant} onClose={() => setOpen(undefined)} />
          ),
        ];
      })}
    </ul>
  );
}
