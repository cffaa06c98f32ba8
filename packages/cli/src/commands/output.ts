import { writeFile } from 'node:fs/promises';
import { CommandError } from '../call/errors.js';

export async function writeOutput(path: string, text: string): Promise<void> {
  try {
    await writeFile(path, text);
  } catch (error) {
    throw new CommandError(`'${path}' could not be written: ${(error as Error).message}`);
  }
}
