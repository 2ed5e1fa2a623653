// Runs the built command line anew for each message. What the program imports is loaded only once.
import { pathToFileURL } from 'node:url';

const program = process.argv[2];
let runs = 0;

// Each run adds its own listeners for signals and for a closed pipe.
for (const emitter of [process, process.stdout]) emitter.setMaxListeners(0);

process.on('message', async ({ folder, words }) => {
  const heard = { out: '', err: '' };
  process.stdout.write = (text) => Boolean((heard.out += text));
  process.stderr.write = (text) => Boolean((heard.err += text));
  process.chdir(folder);
  process.argv = [process.execPath, program, ...words];
  process.exitCode = 0;
  await import(`${pathToFileURL(program)}?${runs++}`);
  process.send({ result: { code: process.exitCode, ...heard }, bytes: process.memoryUsage.rss() });
});
