export const HELP = `Usage: vernal <command> <entry> [options] [-- <the application's arguments>]

The entry is an XML file, or a JavaScript or TypeScript module whose default export
is a context that has not been refreshed, or a function that gives one.

Commands:
  check    Print every wiring fault. Builds no application bean.
  graph    Print the beans and their dependencies. Builds no application bean.
  report   Start and close the application, and write an HTML report.

Options:
  -p, --profile <names>    Make these the active profiles. Repeat it, or use commas.
      --classes <module>   For XML: the module that exports the classes it names.
      --tsconfig <file>    Default: the tsconfig.json nearest to the entry.
      --timeout <time>     The limit on each step: seconds, or as in 2m. Default: 60.
  -h, --help               Print this text.
  -v, --version            Print the version.

Options of check:
      --strict             Exit with 1 on a warning too.
  -f, --format <name>      text (the default) or json.
      --json               The same as --format json.

Options of graph:
  -f, --format <name>      mermaid (the default), dot, svg or json.
      --json               The same as --format json.
  -o, --output <file>      Write to a file. Its extension gives the default format.
      --focus <bean>       Keep this bean, what it needs and what needs it.
      --depth <steps>      How far --focus reaches in each direction. Default: 1.

Options of report:
  -o, --output <file>      Default: vernal-report.html.

Exit codes: 0 for success, 1 for an error in the application, 2 for a wrong call.
Set NO_COLOR to turn colours off.`;

/** The build puts the package's version here: an installed copy may have no manifest beside it. */
declare const VERSION: string;

export const version = (): string => VERSION;
