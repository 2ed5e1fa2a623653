import type { ReactNode } from 'react';
import { MaterialViewer } from '../material-view/MaterialViewer.tsx';
import { ResultStage } from './ResultStage.tsx';
import { TEXTURE_NODES } from './texture-graph.ts';
import { useCoarseResult } from './use-coarse-result.ts';

/** The result, lit. Until it is finished, the colour of the coarse result is shown. */
export function MaterialResult(): ReactNode {
  return <MaterialViewer id={TEXTURE_NODES.result} draft={useCoarseResult()} Frame={ResultStage} />;
}
