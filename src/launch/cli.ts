#!/usr/bin/env node
import { loaded } from './generator.js';

void loaded.runCommand();
