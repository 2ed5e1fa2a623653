import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { workFolder } from './cli.ts';
import { photo } from './editor.ts';

/** A work folder with two photos in `my photos`, and readers for what a batch writes. */
export async function withPhotos(afterTest = undefined) {
  const folder = workFolder(afterTest);
  mkdirSync(folder.path('my photos'));
  writeFileSync(folder.path('my photos', 'стена 1.JPG'), await photo('bricks', 32, 32));
  writeFileSync(folder.path('my photos', 'weave.png'), await photo('weave', 32, 32));
  const jobsIn = (out) => JSON.parse(readFileSync(folder.path(out, 'manifest.json'), 'utf8')).jobs;
  const filesIn = (out) =>
    jobsIn(out).flatMap(({ outputs }) => outputs.map((path) => [path, readFileSync(folder.path(out, path))]));
  return { ...folder, jobsIn, filesIn };
}
