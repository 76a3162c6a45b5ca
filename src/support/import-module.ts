// The bundle is a script, in which `import()` does not work. There this file is replaced by what the launcher passes in.
export const importModule = <T = Record<string, unknown>>(specifier: string): Promise<T> => import(specifier);
