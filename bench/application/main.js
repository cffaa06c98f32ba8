// A whole application, which prints the microseconds of CPU that its process has used. With no
// arguments it is bare Node. It loads none of the harness, whose imports would count against it.

const [library, module] = process.argv.slice(2);

if (library) {
  const { start } = await import(`../containers/${library}.js`);
  const { beans } = await import(module);
  const { get, keyOf } = await start(beans, {});
  for (const bean of beans) {
    const instance = get(keyOf(bean));
    const isWired = bean.types.every((type, at) => instance[bean.fields[at]] instanceof type);
    if (!(instance instanceof bean.type && isWired)) throw new Error(`${bean.name} is not wired.`);
  }
}

const { user, system } = process.cpuUsage();
process.stdout.write(`${user + system}`);
