import { run } from './server.js';

void run().then((lines) => console.log(JSON.stringify(lines)));
