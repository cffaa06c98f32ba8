// The server process of the `request` case. It sends its port, and then answers each message with the
// nanoseconds of CPU that it has used, and the number of calls that its advice has seen.
const { start } = await import(`./${process.argv[2]}.js`);
const advised = { count: 0 };
const port = await start(advised);

process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send({ cpu: (user + system) * 1000, advised: advised.count });
});
process.on('disconnect', () => process.exit());
process.send({ port });
