import { writeFileSync } from 'node:fs';
import { machineCode, OUTPUT } from './machine-code.js';

writeFileSync(OUTPUT, machineCode());
