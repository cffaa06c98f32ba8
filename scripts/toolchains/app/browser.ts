import { run } from './shop.js';

void run().then((lines) => console.log(JSON.stringify(lines)));
