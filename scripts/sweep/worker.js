// Cases run in a child process, since an imported module is never freed, and since one might crash or hang.
import { check } from './check.js';

process.on('message', async (args) => process.send(await check(...args)));
