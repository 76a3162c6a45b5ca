#!/usr/bin/env node
import { loaded } from './generator.js';

await loaded.runCommand();
