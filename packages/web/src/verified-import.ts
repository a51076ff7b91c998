/**
 * By file name: a module's integrity hash, and then the modules that it imports. One that the page's own tags have
 * checked and loaded has neither.
 */
export type Modules = Record<string, string[]>

/** The build turns every `import()` into a call of the function that this sets up. `folder` is the modules' URL. */
export function verifyImports(modules: Modules, folder: URL): void {
  const fetched = new Map<string, Promise<unknown>>()

  /** A module is fetched once for the whole page, so after a checked preload `import()` can only get the checked copy. */
  function preload(name: string): Promise<unknown> {
    const refusal = new Error(`assets/${name} could not be loaded, or is not the file that was built. Reload the page.`)
    if (!modules[name]) return Promise.reject(refusal)
    const [integrity] = modules[name]
    if (!integrity) return Promise.resolve()
    return new Promise((resolve, reject) => {
      const link = Object.assign(document.createElement('link'), {
        rel: 'modulepreload',
        crossOrigin: '',
        integrity,
        href: new URL(name, folder).href,
      })
      link.addEventListener('load', resolve)
      link.addEventListener('error', () => reject(refusal))
      document.head.append(link)
    })
  }

  async function verifiedImport(name: string): Promise<unknown> {
    const needed = new Set([name])
    for (const each of needed) for (const imported of modules[each]?.slice(1) ?? []) needed.add(imported)
    for (const each of needed) if (!fetched.has(each)) fetched.set(each, preload(each))
    await Promise.all([...needed].map((each) => fetched.get(each)))
    return import(/* @vite-ignore */ new URL(name, folder).href)
  }

  Object.assign(globalThis, { verifiedImport })
}
