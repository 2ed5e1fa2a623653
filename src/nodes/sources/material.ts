import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice, files, text, type TextParam } from '../../graph-runtime/node-api/params.ts';
import { MATERIAL_MAPS, type MaterialMapName } from '../../ops/materials/maps.ts';
import { opacityOf } from '../../ops/materials/reading/material-image.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, side } from '../wire-types/image/params.ts';
import { sample } from './samples.ts';

function sourceOf(map: MaterialMapName): TextParam {
  const { label, channels } = MATERIAL_MAPS[map];
  const options =
    map === 'normal' ? '' : ` Add ${channels === 1 ? ':r, :g, :b or :a for a channel, and ' : ''}:invert to invert it.`;
  return text({
    label,
    help: `The file that holds this map: auto, none, or a part of its name.${options}`,
    default: 'auto',
    maxLength: 1024,
    inTable: true,
  });
}

export default defineNode({
  id: 'material',
  version: 1,
  title: 'Material',
  summary: 'A set of maps of yours, or a built-in sample set.',
  help: "Drop a folder, a zip or several files. Each file's role is read from the end of its name, and can be corrected in the table. The result is one image with all the maps; its normals are OpenGL's. Alpha is a mask of what is opaque.",
  inputs: {},
  params: {
    files: files({ label: 'Maps', help: 'The files of your set. Without any, the sample is used.', main: true }),
    sample: { ...sample(), help: 'The built-in set to use.', when: { files: [[]] } },
    maxSize: side(
      'Largest side',
      'A larger set is scaled down to this. A sample is drawn this large, up to 512 px.',
      MAX_LARGE_SIDE,
      MAX_LARGE_SIDE,
    ),
    set: text({
      label: 'Set',
      help: 'Where the files are of several sets: the name of the one to use, or a part of it.',
      default: '',
      maxLength: 1024,
      inTable: true,
    }),
    colour: sourceOf('colour'),
    alpha: sourceOf('alpha'),
    normal: sourceOf('normal'),
    height: sourceOf('height'),
    roughness: sourceOf('roughness'),
    occlusion: sourceOf('occlusion'),
    metalness: sourceOf('metalness'),
    emission: sourceOf('emission'),
    normalDirection: choice({
      label: 'Normal direction',
      help: "Whether green points up (OpenGL) or down (DirectX) in the normal map's file. Automatic goes by the name, or else by the data.",
      options: { auto: 'Automatic', opengl: 'OpenGL', directx: 'DirectX' },
      default: 'auto',
      inTable: true,
    }),
  },
  outputs: { image: multichannel('Material'), alpha: image('Alpha') },
  cheap: true,
  // Files are decoded during the run, a few at a time.
  load: (_inputs, _params, { host }) => Promise.resolve(host),
  async run(_, params, context) {
    const material =
      params.files.length > 0
        ? await (await import('./material/read-maps.ts')).readMaps(params, context)
        : (await import('../../ops/materials/reading/sample-set.ts')).drawSampleSet(params.sample, params.maxSize);
    return { image: material, alpha: opacityOf(material) };
  },
});
