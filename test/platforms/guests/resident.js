// Runs one script after another, since starting Node.js under qemu takes seconds. A request is a line of JSON on
// stdin. The reply is what the script printed, and then a line that starts with a NUL and holds its error, if any.
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';

let serial = 0;
for await (const line of createInterface({ input: process.stdin })) {
  const { cwd, script } = JSON.parse(line);
  process.chdir(cwd);
  const failure = await import(`${pathToFileURL(resolve(script))}?${serial++}`).then(
    () => null,
    (error) => String(error.stack),
  );
  console.log(`\0${JSON.stringify(failure)}`);
}
