interface Libraries {
  'import-meta-resolve': typeof import('import-meta-resolve');
  tinyglobby: typeof import('tinyglobby');
}

/** Loads a library on first use. The name is an argument so that no bundler follows the import. */
export async function importLibrary<Name extends keyof Libraries>(
  name: Name,
): Promise<Libraries[Name]> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ name);
}
