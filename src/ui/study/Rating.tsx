import { Download } from 'lucide-react';
import { type FormEvent, type ReactNode, useState } from 'react';
import type { GraphNode, Source } from '../../graph-runtime/document/schema.ts';
import { isAsset } from '../../graph-runtime/node-api/params.ts';
import { Random } from '../../ops/random.ts';
import { downloadFile } from '../files/file-dialogs.ts';
import { useGraphNode } from '../graph/nodes.ts';
import { notify } from '../shell/notify.ts';
import { Stage } from '../viewer/Stage.tsx';
import { useLargePreview } from '../viewer/use-large-preview.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import { type ComparedResult, comparedResults } from './compared-results.ts';
import { type Question, QUESTIONS, type Rating as Scores, ratingsCsv, useRatings } from './ratings.ts';

const NAMES = Object.keys(QUESTIONS) as Question[];

function Shown({ source, caption, tiled = false }: { source: Source; caption: string; tiled?: boolean }): ReactNode {
  const preview = useLargePreview(source.node, { port: source.port });
  return (
    <figure>
      <figcaption>{caption}</figcaption>
      <div className="stage">{preview?.type === 'image' && <Stage {...preview} tiled={tiled} />}</div>
    </figure>
  );
}

function Summary({ onAgain }: { onAgain: () => void }): ReactNode {
  const { ratings } = useRatings();
  const forget = (): void => {
    useRatings.setState({ ratings: [] });
    const undo = (): void => void useRatings.setState((now) => ({ ratings: [...ratings, ...now.ratings] }));
    notify({ kind: 'hint', message: 'The ratings are forgotten.', action: { label: 'Undo', run: undo } });
  };
  return (
    <>
      <table className="figures">
        <caption>The means of all ratings given in this browser</caption>
        <thead>
          <tr>
            {['method', ...NAMES, 'seams', 'ratings'].map((name) => (
              <th key={name}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...new Set(ratings.map(({ method }) => method))].sort().map((method) => {
            const own = ratings.filter((rating) => rating.method === method);
            const mean = (name: Question | 'seams'): number =>
              own.reduce((sum, rating) => sum + Number(rating[name]), 0) / own.length;
            return (
              <tr key={method}>
                <th scope="row">{method}</th>
                {NAMES.map((name) => (
                  <td key={name}>{mean(name).toFixed(1)}</td>
                ))}
                <td>{Math.round(100 * mean('seams'))}%</td>
                <td>{own.length}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
      <div className="actions">
        <button className="button primary" onClick={() => downloadFile('ratings.csv', ratingsCsv(ratings), 'text/csv')}>
          <Download /> Download CSV
        </button>
        <button className="button" onClick={onAgain}>
          Next rater
        </button>
        <button className="button" onClick={forget}>
          Forget all ratings
        </button>
      </div>
    </>
  );
}

function shuffled(node: GraphNode): ComparedResult[] {
  const all = comparedResults(node);
  return Array.from(Random.seeded(crypto.getRandomValues(new Int32Array(1))[0]).permutation(all.length), (i) => all[i]);
}

/** One rater's pass through the results. Method names stay hidden until all are scored. */
function Round({ node, onAgain }: { node: GraphNode; onAgain: () => void }): ReactNode {
  const [order] = useState(() => shuffled(node));
  const [given, setGiven] = useState<Scores[]>([]);
  const [rater, setRater] = useState('');
  const { file, sample } = useGraphNode(node.inputs.exemplar.node)?.params ?? {};
  const current = order.at(given.length);
  if (!current) return <Summary onAgain={onAgain} />;
  const submit = (event: FormEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const [structure, originality, semantics] = NAMES.map((name) => Number(form.get(name)));
    const texture = isAsset(file) ? file.name : typeof sample === 'string' ? sample : '';
    const all = [
      ...given,
      {
        rater,
        texture,
        method: current.name,
        shown: given.length + 1,
        structure,
        originality,
        semantics,
        seams: form.has('seams'),
      },
    ];
    setGiven(all);
    if (all.length === order.length)
      useRatings.setState(({ ratings }) => ({ ratings: [...ratings, ...all.map((rating) => ({ ...rating, rater }))] }));
  };
  return (
    <form key={given.length} className="rating" onSubmit={submit}>
      <div className="rating-pictures">
        <Shown source={node.inputs.exemplar} caption="Exemplar" />
        <Shown source={current} caption={`Result ${given.length + 1} of ${order.length}`} />
        <Shown source={current} caption="The same, tiled" tiled />
      </div>
      {NAMES.map((name, i) => (
        <div key={name} role="radiogroup" aria-label={name}>
          <span>
            <b>{name}.</b> {QUESTIONS[name]}
          </span>
          {[0, 1, 2, 3, 4].map((score) => (
            <label key={score}>
              <input type="radio" name={name} value={score} required autoFocus={i + score === 0} /> {score}
            </label>
          ))}
        </div>
      ))}
      <div className="actions">
        <label>
          <input type="checkbox" name="seams" /> I see seams when it is tiled
        </label>
        <span className="muted">0 is worst and 4 is best.</span>
        <input
          aria-label="Your name"
          placeholder="Your name"
          value={rater}
          onChange={({ target }) => setRater(target.value)}
        />
        <button className="button primary">{given.length + 1 < order.length ? 'Next' : 'Finish'}</button>
      </div>
    </form>
  );
}

export default function Rating({ node, onClose }: { node: GraphNode; onClose: () => void }): ReactNode {
  const [round, setRound] = useState(0);
  return (
    <Dialog title="Blind rating" size="wide" opaque onClose={onClose}>
      <Round key={round} node={node} onAgain={() => setRound(round + 1)} />
    </Dialog>
  );
}
