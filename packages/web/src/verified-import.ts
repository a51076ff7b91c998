/** Each module's integrity hash, and then the modules that it imports. The build writes it into the page. */
const modules = JSON.parse(document.querySelector<HTMLMetaElement>('meta[name=modules]')?.content ?? '{}') as Record<
  string,
  string[]
>
const fetched = new Map<string, Promise<unknown>>()

/** A module is fetched once for the whole page, so after a checked preload `import()` can only get the checked copy. */
function preload(path: string): Promise<unknown> {
  const [integrity] = modules[path] ?? []
  const loading =
    fetched.get(path) ??
    new Promise((resolve, reject) => {
      const link = Object.assign(document.createElement('link'), {
        rel: 'modulepreload',
        crossOrigin: '',
        integrity,
        href: path,
      })
      link.addEventListener('load', resolve)
      link.addEventListener('error', () =>
        reject(new Error(`${path} could not be loaded, or is not the file that was built. Reload the page.`)),
      )
      document.head.append(link)
    })
  fetched.set(path, loading)
  return loading
}

async function verifiedImport(path: string): Promise<unknown> {
  const needed = new Set([path])
  for (const each of needed) for (const imported of modules[each]?.slice(1) ?? []) needed.add(imported)
  await Promise.all([...needed].map(preload))
  return import(/* @vite-ignore */ new URL(path, document.baseURI).href)
}

// The build turns every `import()` into a call of this.
Object.assign(globalThis, { verifiedImport })
