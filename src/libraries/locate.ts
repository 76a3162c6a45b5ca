import { AppleLocator } from './locate-apple.js';
import { LinuxLocator } from './locate-linux.js';
import { WindowsLocator } from './locate-windows.js';
import type { Locator, LocatorOptions } from './locator.js';

export { typedPath, type Exports, type Folder, type Locator } from './locator.js';

const LOCATORS = { linux: LinuxLocator, windows: WindowsLocator, darwin: AppleLocator };

export const locatorFor = (options: LocatorOptions): Locator => new LOCATORS[options.target.os](options);
