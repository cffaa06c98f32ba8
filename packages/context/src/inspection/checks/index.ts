import { checkForNoEffect } from '../no-effect/index.js';
import { checkAdvice, checkAspectsAreRegistered } from './advice.js';
import { checkAnnotations } from './annotations.js';
import type { Check } from './check.js';
import { checkBindings, checkConfiguration } from './configuration.js';
import { checkExtensions } from './extensions.js';
import { checkListeners } from './listeners.js';
import { checkProfiles } from './profiles.js';
import { checkUnmadeProcessors } from './unmade-processors.js';

/** What `validate()` checks beyond the wiring itself, in the order in which it reports. */
export const CHECKS: readonly Check[] = [
  // Aspects
  checkAdvice,
  checkAspectsAreRegistered,
  checkAnnotations,

  // Callbacks
  checkListeners,
  checkForNoEffect,
  checkUnmadeProcessors,

  // Configuration
  checkBindings,
  checkProfiles,
  checkConfiguration,

  // What the application and its packages have added
  checkExtensions,
];
