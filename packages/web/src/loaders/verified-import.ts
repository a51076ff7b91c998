/** What the build tells a loader. */
export interface Manifest {
  entry: string
  /** By file name: a module's integrity hash, and then the modules that it imports. */
  modules: Record<string, string[]>
}

/**
 * Runs the entry module in `folder`. An import takes no integrity hash, so the build turns every `import()` into a
 * call of the function that this sets up, and that checks the module with all that it imports before any of them runs.
 */
export function loadVerified({ entry, modules }: Manifest, folder: URL): Promise<unknown> {
  const fetched = new Map<string, Promise<unknown>>()

  /** A module is fetched once for the whole page, so after a checked preload `import()` can only get the checked copy. */
  const preload = (name: string): Promise<unknown> =>
    new Promise((resolve, reject) => {
      const refuse = (): void =>
        reject(
          Object.assign(
            new Error(`assets/${name} could not be loaded, or is not the file that was built. Reload the page.`),
            { name: 'NotLoaded' },
          ),
        )
      const [integrity] = modules[name] ?? []
      if (!integrity) return refuse()
      const link = Object.assign(document.createElement('link'), {
        rel: 'modulepreload',
        crossOrigin: '',
        integrity,
        href: new URL(name, folder).href,
      })
      link.addEventListener('load', resolve)
      link.addEventListener('error', refuse)
      document.head.append(link)
    })

  async function safeVerifiedImport(name: string): Promise<unknown> {
    const needed = new Set([name])
    for (const each of needed) for (const imported of modules[each]?.slice(1) ?? []) needed.add(imported)
    // Once each: a failure must stay one, and Firefox fails the preload of a module that has run.
    for (const each of needed) if (!fetched.has(each)) fetched.set(each, preload(each))
    await Promise.all([...needed].map((each) => fetched.get(each)))
    return import(/* @vite-ignore */ new URL(name, folder).href)
  }

  Object.assign(globalThis, { safeVerifiedImport })
  return safeVerifiedImport(entry)
}
