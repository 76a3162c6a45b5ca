import { writeFileSync } from 'node:fs';
import { OUTPUT, reference } from './reference.js';

writeFileSync(OUTPUT, await reference());
