import type { ReactNode } from 'react';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { isAsset } from '../../graph-runtime/node-api/params.ts';
import { exemplarOf } from '../../nodes/study/study-graph.ts';
import { CurveOverlay } from './CurveOverlay.tsx';
import { Differences } from './Differences.tsx';
import { readPart } from './history-store.ts';
import { PicturePair } from './PicturePair.tsx';
import { keyOf, nameOf, type Run, type RunCurves, type RunParts } from './run.ts';
import { RunFacts } from './RunFacts.tsx';
import { type Loaded, useAsync } from './use-async.ts';

interface Contents {
  graph: Loaded<{ document: GraphDocument; curves?: RunCurves } | undefined>;
  pictures: Loaded<RunParts['pictures'] | undefined>;
}

function useContents(run: Run | undefined): Contents {
  const key = run ? keyOf(run) : '';
  const graph = useAsync(key, async () => {
    const part = run && (await readPart(run, 'graph'));
    return part && { document: (await loadDocument(part.text)).document, curves: part.curves };
  });
  const pictures = useAsync(key, async () => {
    const part = run && (await readPart(run, 'pictures'));
    // Decoding is the only check of the file.
    if (part) (await createImageBitmap(new Blob([part.picture as BlobPart]))).close();
    return part;
  });
  return { graph, pictures };
}

/** What decides the exemplar's pixels. */
function exemplarText(document: GraphDocument): string {
  const params = exemplarOf(document)?.params ?? {};
  const { file, files, sample, maxSize, window = [] } = params;
  if (Array.isArray(files) && files.length > 0) return JSON.stringify(params);
  return JSON.stringify([isAsset(file) ? [file.hash, window] : sample, maxSize]);
}

/** One run, or two: A and then B. */
export function RunComparison({ runs }: { runs: Run[] }): ReactNode {
  const contents = [useContents(runs.at(0)), useContents(runs.at(1))].slice(0, runs.length);
  const names = runs.map(nameOf);
  const pictures = contents.flatMap(({ pictures: { value } }, side) =>
    value ? { ...value, width: runs[side].width, height: runs[side].height, name: names[side] } : [],
  );
  const [before, after] = contents.map(({ graph }) => graph.value?.document);
  const problems = contents.flatMap(({ graph, pictures }, side) => [
    ...(pictures.problem ? [`The picture of ${names[side]} could not be read: ${pictures.problem}`] : []),
    ...(graph.problem ? [`The graph of ${names[side]} could not be read: ${graph.problem}`] : []),
  ]);
  return (
    <section className="run-comparison" aria-label="Comparison" tabIndex={0}>
      <div>
        {problems.map((problem) => (
          <p key={problem} className="run-problem" role="alert">
            {problem}
          </p>
        ))}
        <PicturePair pictures={pictures} />
        {before && after && <Differences before={before} after={after} names={names} />}
        {runs.length === 1 && <p className="muted">Change the graph and run it again to compare the two runs here.</p>}
      </div>
      <div>
        <RunFacts runs={runs} sameExemplar={!before || !after || exemplarText(before) === exemplarText(after)} />
        <CurveOverlay runs={contents.map(({ graph }, side) => ({ name: names[side], curves: graph.value?.curves }))} />
      </div>
    </section>
  );
}
