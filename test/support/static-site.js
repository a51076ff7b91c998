import { existsSync, readFileSync } from 'node:fs'
import { extname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { serve } from './servers.js'

export const PAGE_BUILD = fileURLToPath(new URL('../../packages/web/dist', import.meta.url))

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' }

/** A plain file host with a folder under a sub-path, as an IPFS gateway has it. `alter` may change a file. */
export async function hostFolder(folder, alter = (_, content) => content) {
  const server = await serve(({ url }, response) => {
    const path = url.replace('/some/path/', '') || 'index.html'
    if (!url.startsWith('/some/path/') || !existsSync(join(folder, path))) return response.writeHead(404).end()
    const headers = {
      'content-type': TYPES[extname(path)] ?? 'text/plain',
      'cache-control': 'no-store',
      'access-control-allow-origin': '*',
    }
    response.writeHead(200, headers).end(alter(path, readFileSync(join(folder, path), 'utf8')))
  })
  return { ...server, url: `${server.url}/some/path/` }
}
