import { type AbiName, host } from '../host/platform.js';
import { aapcs64, appleArm64, windowsArm64 } from './aapcs64.js';
import type { Abi, CallShape, Plan } from './abi.js';
import { sysvX64 } from './sysv-x64.js';
import { win64 } from './win64.js';
import { sysvX86, win32 } from './x86.js';

const ABIS: Readonly<Record<AbiName, Abi>> = { aapcs64, appleArm64, sysvX64, sysvX86, win32, win64, windowsArm64 };

/** By this machine's convention. */
export const planCall = (shape: CallShape): Plan => ABIS[host.abi].plan(shape);
