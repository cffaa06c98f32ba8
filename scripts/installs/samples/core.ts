import { Environment, token, type Token } from '@vernal/core';
import { parseProperties } from '@vernal/core/config';

const environment = new Environment({ properties: { port: '80' } });
const port: number = environment.getRequiredProperty('port', Number);

// @ts-expect-error: a token of one type is no token of another.
export const wrong: Token<string> = token<number>('Port');

console.log(port, Object.fromEntries(parseProperties('host=shop')).host);
