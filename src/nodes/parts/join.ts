import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { OVERWRITE } from '../../ops/copying/method.ts';
import { blending, seamCost } from '../patches/seam-params.ts';
import { part } from '../wire-types/part/index.ts';

const CUTTING = { join: ['graph-cut'] };

export default defineNode({
  id: 'join',
  version: 1,
  title: 'Join',
  summary: 'How a copying method joins what it has chosen to the picture so far.',
  help: 'Overwriting leaves straight edges. Feathering and voting hide them by mixing, which blurs and leaves ghosts. A cut stays sharp, and runs where the two sides agree: a minimum path crosses each overlap once, and a graph cut finds any outline and can cover older seams. A single pixel can only be overwritten, or be the vote of its good matches.',
  formula: String.raw`E_{i,j} = e_{i,j} + \min\left(E_{i-1,j-1},\, E_{i-1,j},\, E_{i-1,j+1}\right)`,
  inputs: {},
  params: {
    join: choice({
      label: 'Join',
      help: 'Quilting takes the minimum path, patch sampling feathers, and Efros–Leung and Wei–Levoy overwrite.',
      options: {
        overwrite: 'Overwrite',
        feather: 'Feather',
        'minimum-path': 'Minimum path',
        'graph-cut': 'Graph cut',
        vote: 'Vote',
      },
      default: 'minimum-path',
      main: true,
    }),
    seamCost: { ...seamCost(), when: CUTTING },
    blending: { ...blending(), when: CUTTING },
  },
  outputs: { join: part('Join', 'join') },
  run: (_, { join: kind, seamCost, blending }) => ({
    join: { kind: 'join' as const, join: kind === 'graph-cut' ? { kind, seamCost, blending } : { ...OVERWRITE, kind } },
  }),
});
