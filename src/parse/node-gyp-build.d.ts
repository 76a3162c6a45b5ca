declare module 'node-gyp-build' {
  /** The binary of the package in `folder`: the one that was built on this machine, or else the one that it came with. */
  export function path(folder: string): string;
}
