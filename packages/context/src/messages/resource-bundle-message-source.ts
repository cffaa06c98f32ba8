import { ResourceLoader, VernalError, type Resource } from '@vernal/core';
import { parseProperties, readText } from '@vernal/core/config/internal';
import { requireKnownOptions, schemeOf } from '@vernal/core/internal';
import { ROOT } from './locales.js';
import { messageLimitsOf } from './message-limits.js';
import type { MessageArguments, MessageLocale, MessageRest } from './message-source.js';
import { StaticMessageSource, type MessageSourceOptions } from './static-message-source.js';

/** The options of a {@link ResourceBundleMessageSource}. XML can set each as a property. */
export interface ResourceBundleOptions extends Pick<
  MessageSourceOptions,
  'defaultLocale' | 'limits'
> {
  /** Locations without locale and extension, such as `classpath:i18n/messages`. The first wins. */
  readonly basenames?: readonly string[];
  /** By default UTF-8, or UTF-16 if the bytes show it. */
  readonly encoding?: string;
}

const OPTIONS = ['basenames', 'encoding', 'defaultLocale', 'limits'];

/** A language, then perhaps a script, a region and variants, as in `de`, `de_AT` and `zh-Hant`. */
const LOCALE_SUFFIX =
  /_([a-z]{2,3}(?:[_-](?:[A-Z][a-z]{3}|[A-Z]{2}|\d{3})(?:[_-][A-Za-z\d]{2,8})*)?)\.properties$/;

/** ICU messages from files such as `messages.properties` and `messages_de_AT.properties`. */
export class ResourceBundleMessageSource extends StaticMessageSource {
  basenames: readonly string[];
  encoding: string | undefined;
  #resourceLoader = new ResourceLoader();
  #isLoaded = false;

  constructor(options: ResourceBundleOptions = {}) {
    requireKnownOptions('A message source', options, OPTIONS);
    super({ defaultLocale: options.defaultLocale, limits: options.limits });
    this.basenames = options.basenames ?? ['messages'];
    this.encoding = options.encoding;
  }

  /** Spring's name for a single one of `basenames`. */
  get basename(): string | undefined {
    return this.basenames[0];
  }

  set basename(basename: string) {
    this.basenames = [basename];
  }

  /** Spring's name for `encoding`. */
  get defaultEncoding(): string | undefined {
    return this.encoding;
  }

  set defaultEncoding(encoding: string) {
    this.encoding = encoding;
  }

  /** For Spring's files. The machine's locale plays no part, so `true` warns. */
  get fallbackToSystemLocale(): boolean {
    return false;
  }

  set fallbackToSystemLocale(fallsBack: boolean | string) {
    if (String(fallsBack) === 'false') return;
    this.warn("A message source's 'fallbackToSystemLocale' is passed over. Set 'defaultLocale'.");
  }

  /** For Spring's files. The bundles are read once, so any time but the endless `-1` warns. */
  get cacheSeconds(): number {
    return -1;
  }

  set cacheSeconds(seconds: number | string) {
    if (Number(seconds) < 0) return;
    this.warn("A message source's 'cacheSeconds' is passed over. Its files are read only once.");
  }

  setResourceLoader(resourceLoader: ResourceLoader): void {
    this.#resourceLoader = resourceLoader;
  }

  /** Reads all the files, so that a fault in any shows at start-up. A container calls it. */
  async afterPropertiesSet(): Promise<void> {
    // XML gives the list as text.
    const basenames = [this.basenames].flat().flatMap((names) => names.split(','));
    const limits = messageLimitsOf(this.limits);
    const reading = { encoding: this.encoding, isEncodingShared: true, limits };
    for (const basename of basenames.reverse()) {
      for (const [locale, file] of await this.#findFiles(basename.trim())) {
        const { description } = file;
        const messages = parseProperties(readText(file, reading), description);
        this.addMessages(Object.fromEntries(messages), locale, description);
      }
    }
    this.#isLoaded = true;
  }

  override getMessage(code: string, args?: MessageArguments, locale?: MessageLocale): string;
  override getMessage(
    code: string,
    args: MessageArguments | undefined,
    defaultMessage: string,
    locale: MessageLocale,
  ): string;
  override getMessage(code: string, args?: MessageArguments, ...rest: MessageRest): string {
    if (!this.#isLoaded) {
      const fix = 'Make this source a bean, or await its afterPropertiesSet().';
      throw new VernalError('MESSAGES_NOT_LOADED', `The bundles have not been read. ${fix}`);
    }
    if (rest.length === 2) return super.getMessage(code, args, ...rest);
    return super.getMessage(code, args, ...rest);
  }

  /** A name with no scheme may also be Java's for a bundle on the class path: `i18n.messages`. */
  async #findFiles(basename: string): Promise<[locale: string, file: Resource][]> {
    const onClassPath = schemeOf(basename) ? [] : [basename, basename.replaceAll('.', '/')];
    for (const location of [basename, ...onClassPath.map((name) => `classpath:${name}`)]) {
      const files = await this.#filesAt(location);
      if (files.length > 0) return files;
    }
    const root = this.#resourceLoader.getResource(`${basename}.properties`);
    const reason = `The bundle '${basename}' has no file: neither ${root.description} nor a translation.`;
    throw new VernalError('RESOURCE_NOT_FOUND', reason);
  }

  async #filesAt(basename: string): Promise<[locale: string, file: Resource][]> {
    const root = this.#resourceLoader.getResource(`${basename}.properties`);
    const files: [string, Resource][] = root.exists() ? [[ROOT, root]] : [];
    const stemLength = fileName(root).length - '.properties'.length;
    for (const file of await this.#resourceLoader.getResources(`${basename}_*.properties`)) {
      const suffix = LOCALE_SUFFIX.exec(fileName(file).slice(stemLength));
      // `messages_admin.properties` is another bundle, and no translation of this one.
      if (suffix?.index === 0) files.push([suffix[1]!, file]);
    }
    return files;
  }
}

function fileName({ url }: Resource): string {
  return decodeURIComponent(url.pathname.slice(url.pathname.lastIndexOf('/') + 1));
}
