// Where today's packages differ from a release on purpose. There are two kinds of exception:
//
//   { file, from, to, reason }   The released file is checked with the text `from` replaced by `to`.
//   { file, warning, reason }    The page's samples now print one warning that contains this text.
//
// Neither switches a check off, and an exception that no longer applies fails the run.

export const EXCEPTIONS_TO_0_1_0 = [
  {
    file: 'api/core.api.md',
    from: "NumberConstructor | 'integer' ?",
    to: "NumberConstructor | 'integer' | 'duration' | 'bytes' ?",
    reason: 'Two types were added. The compiler cannot see that a conditional type has only grown.',
  },
  {
    file: 'docs/testing.md',
    from: 'assert.deepEqual(await context.validate(), []);',
    to: "assert.deepEqual((await context.validate()).map((it) => it.code), ['UNUSED_PROFILE']);",
    reason:
      "validate() now warns of an active profile that nothing names, as the sample's 'prod' is.",
  },
];
