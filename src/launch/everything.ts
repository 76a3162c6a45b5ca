// What the generator's script exports: the API, and the command line.
export * from '../index.js';

export const runCommand = async (): Promise<void> => (await import('../cli/main.js')).main();
