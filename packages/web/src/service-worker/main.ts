// Serves the release that the user has accepted. A newer worker takes over at once, as the browser would make it
// sooner or later, but goes on serving the old files until the user agrees to the update.

declare const self: ServiceWorkerGlobalScope
/** Written in by the build: its digest, and the integrity hash of each file. */
declare const RELEASE: { digest: string; files: Record<string, string> }

const { scope } = self.registration
const PREFIX = `safe ${scope} `
const OWN_CACHE = PREFIX + RELEASE.digest
const POINTER = `${scope}accepted-release`
const PAGE = `${scope}index.html`

const pointers = (): Promise<Cache> => caches.open(`${PREFIX}pointer`)

async function acceptedCache(): Promise<string | undefined> {
  const name = await (await (await pointers()).match(POINTER))?.text()
  return name && (await caches.has(name)) ? name : undefined
}

async function accept(): Promise<void> {
  // The release before stays, for tabs that are still running it.
  const kept = [OWN_CACHE, await acceptedCache(), `${PREFIX}pointer`]
  await (await pointers()).put(POINTER, new Response(OWN_CACHE))
  for (const name of await caches.keys()) if (name.startsWith(PREFIX) && !kept.includes(name)) await caches.delete(name)
}

async function install(): Promise<void> {
  const requests = Object.entries(RELEASE.files).map(
    ([path, integrity]) => new Request(scope + path, { integrity, cache: 'no-cache' }),
  )
  await (await caches.open(OWN_CACHE)).addAll(requests)
  await self.skipWaiting()
}

async function activate(): Promise<void> {
  if (!(await acceptedCache())) await accept()
  await self.clients.claim()
}

async function answer(request: Request, path: string): Promise<Response> {
  const url = path === scope ? PAGE : path
  const cached =
    (await caches.match(url, { cacheName: await acceptedCache(), ignoreVary: true })) ??
    (await caches.match(url, { ignoreVary: true }))
  // A host may have redirected the request for the page, and a browser will not navigate to such a response.
  return cached?.redirected ? new Response(cached.body, cached) : (cached ?? fetch(request))
}

async function reply({ data, source }: ExtendableMessageEvent): Promise<void> {
  if (data === 'accept') await accept()
  // On a first visit nothing has been accepted yet, and there is nothing to update from.
  const isNew = ((await acceptedCache()) ?? OWN_CACHE) !== OWN_CACHE
  source?.postMessage({
    accepted: data === 'accept',
    update: isNew ? RELEASE.digest : undefined,
  })
}

self.addEventListener('install', (event) => event.waitUntil(install()))
self.addEventListener('activate', (event) => event.waitUntil(activate()))
self.addEventListener('message', (event) => event.waitUntil(reply(event)))
self.addEventListener('fetch', (event) => {
  const path = event.request.url.replace(/[?#].*/, '')
  if (event.request.method === 'GET' && path.startsWith(scope)) event.respondWith(answer(event.request, path))
})

export {}
