import { didYouMean } from '../../support/near-matches.js';
import { describe, wasRead } from '../lookup.js';
import { NAMESPACES } from '../profile-settings.js';
import type { Setting } from '../tree/branch.js';
import type { Binding } from './bind.js';
import type { Slot } from './slot.js';

/**
 * The settings under the prefixes of bindings that have run, for which no schema, placeholder or
 * other reader has had a use.
 */
export function unreadSettings(
  bindings: readonly Binding[],
): { binding: Binding; message: string }[] {
  const found = new Map<Setting, { binding: Binding; near: string | undefined }>();
  for (const binding of bindings) {
    const visit = (slot: Slot): void => {
      const fields = slot.section?.fieldNames ?? [];
      for (const { settings, depth } of slot.place.branches) {
        for (const setting of settings.filter((it) => !wasRead(it))) {
          const near = nearField(setting, depth, fields);
          if (near || !found.has(setting)) found.set(setting, { binding, near });
        }
      }
      for (const [, child] of slot.children()) visit(child);
    };
    visit(binding.root);
  }
  return [...found].flatMap(([setting, { binding, near }]) => {
    const prefix = binding.root.key;
    if (!near && mayBeForOthers(setting, prefix)) return [];
    const fault = `The property ${describe(setting.name, setting)} is read by no schema${prefix && ` under '${prefix}'`}.`;
    return { binding, message: near ? `${fault} ${near}` : fault };
  });
}

/** Any number of a variable's words may be meant as the field. */
function nearField({ steps, layer }: Setting, depth: number, fields: string[]): string | undefined {
  const names = steps.slice(depth).map(({ name }) => name.replace(/[-_]/g, ''));
  for (
    let taken = layer.isVariable ? names.length : Math.min(names.length, 1);
    taken > 0;
    taken--
  ) {
    const name = names.slice(0, taken).join('');
    // The field is right, and the fault lies further down.
    if (fields.some((it) => it.replace(/[-_]/g, '').toLowerCase() === name.toLowerCase())) break;
    const near = didYouMean(name, fields);
    if (near) return near;
  }
  return undefined;
}

/** A process has many variables that nobody wrote for the application, as `DB_SERVICE_HOST` is. */
function mayBeForOthers({ layer, steps }: Setting, prefix: string): boolean {
  if (layer.isVariable) return prefix === '' || layer.syntax === undefined;
  return NAMESPACES.includes(steps[0]!.name) && /^(?:profiles|config)$/.test(steps[1]?.name ?? '');
}
